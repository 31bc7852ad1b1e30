#include "store/database/batched_writes.h"

#include "common/base/memory.h"

#include <stdlib.h>

enum { MOST_ROWS = 256, MOST_COLUMNS = 12 };

struct pile {
    const struct bulk *bulk;
    size_t rows, columns, texts;
    struct value values[MOST_ROWS * MOST_COLUMNS];
};

struct backlog {
    struct pile piles[BACKLOG_KINDS];
};

static void write_pile(struct store *store, struct pile *pile)
{
    static const size_t rows_of[] = {1, 4, 32};
    size_t done = 0;
    for (size_t size = COUNT_OF(rows_of); size--;)
        for (; pile->bulk->sql[size] && done + rows_of[size] <= pile->rows; done += rows_of[size])
            sql_write_now(store, pile->bulk->sql[size], pile->values + done * pile->columns,
                          rows_of[size] * pile->columns);
    for (const struct value *value = pile->values; pile->texts; value++) {
        if (value->type == SQLITE_TEXT && value->bytes) {
            free((void *)value->bytes);
            pile->texts--;
        }
    }
    pile->rows = 0;
}

void backlog_flush(struct store *store)
{
    for (size_t kind = 0; store->backlog && kind < BACKLOG_KINDS; kind++)
        if (store->backlog->piles[kind].rows)
            write_pile(store, &store->backlog->piles[kind]);
}

void backlog_add(struct store *store, enum backlog_kind kind, const struct bulk *bulk,
                 const struct value *row)
{
    if (!store->backlog)
        store->backlog = allocate(1, sizeof *store->backlog);
    struct pile *pile = &store->backlog->piles[kind];
    if (pile->rows == MOST_ROWS)
        backlog_flush(store);
    struct value *copy = pile->values + pile->rows++ * pile->columns;
    pile->bulk = bulk;
    for (pile->columns = 0; row->type; row++, copy++, pile->columns++) {
        *copy = *row;
        if (row->type == SQLITE_TEXT && row->bytes) {
            copy->bytes = copy_text(row->bytes);
            pile->texts++;
        }
    }
}

struct value *backlog_last(struct store *store, enum backlog_kind kind)
{
    struct pile *pile = store->backlog ? &store->backlog->piles[kind] : NULL;
    return pile && pile->rows ? pile->values + (pile->rows - 1) * pile->columns : NULL;
}
