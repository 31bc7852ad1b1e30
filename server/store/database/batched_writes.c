/* Piles of waiting rows, one for each kind of write. */
#include "store/database/batched_writes.h"

#include "common/base/memory.h"

#include <stdlib.h>

enum { MOST_ROWS = 256 };

struct pile {
    const struct bulk *bulk;
    size_t rows, columns;
    size_t copies; /* of texts and blobs, which the pile owns */
    struct value values[MOST_ROWS * BATCH_MOST_COLUMNS];
};

struct batch {
    struct pile piles[BATCH_KINDS];
};

static bool has_bytes(const struct value *value)
{
    return (value->type == SQLITE_TEXT || value->type == SQLITE_BLOB) && value->bytes;
}

static const void *copy_bytes(const struct value *value)
{
    if (value->type == SQLITE_TEXT)
        return copy_text(value->bytes);
    return memcpy(allocate(value->length, 1), value->bytes, value->length);
}

static void write_pile(struct store *store, struct pile *pile)
{
    static const size_t rows_of_statement[] = {1, 4, 32}; /* as in struct bulk */
    size_t done = 0;
    for (size_t size = COUNT_OF(rows_of_statement); size--;) {
        const char *sql = pile->bulk->sql[size];
        size_t rows = rows_of_statement[size];
        for (; sql && done + rows <= pile->rows; done += rows)
            sql_write_now(store, sql, pile->values + done * pile->columns, rows * pile->columns);
    }
    for (const struct value *value = pile->values; pile->copies; value++) {
        if (has_bytes(value)) {
            free((void *)value->bytes);
            pile->copies--;
        }
    }
    pile->rows = 0;
}

void batch_flush(struct store *store)
{
    for (size_t kind = 0; store->batch && kind < BATCH_KINDS; kind++)
        if (store->batch->piles[kind].rows)
            write_pile(store, &store->batch->piles[kind]);
}

void batch_add_row(struct store *store, enum batch_kind kind, const struct bulk *bulk,
                   const struct value *row)
{
    if (!store->batch)
        store->batch = allocate(1, sizeof *store->batch);
    struct pile *pile = &store->batch->piles[kind];
    if (pile->rows == MOST_ROWS)
        batch_flush(store);
    struct value *copy = pile->values + pile->rows++ * pile->columns;
    pile->bulk = bulk;
    for (pile->columns = 0; row->type; row++, copy++, pile->columns++) {
        *copy = *row;
        if (has_bytes(row)) {
            copy->bytes = copy_bytes(row);
            pile->copies++;
        }
    }
}

struct value *batch_last(struct store *store, enum batch_kind kind)
{
    struct pile *pile = store->batch ? &store->batch->piles[kind] : NULL;
    return pile && pile->rows ? pile->values + (pile->rows - 1) * pile->columns : NULL;
}
