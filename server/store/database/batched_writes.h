/* The busiest writes wait here to be made many rows to a statement, which takes a third of the
 * time. Any other statement, and the commit, makes them first, so callers cannot tell. */
#ifndef STORE_DATABASE_BATCHED_WRITES_H
#define STORE_DATABASE_BATCHED_WRITES_H

#include "store/database/sql.h"

/* They are written in this order, whatever order they came in. */
enum batch_kind {
    NEW_DESIGNS,
    NEW_PARAMS,
    NEW_LEASES,
    FINISHED_LEASES,
    NEW_RESULTS,
    NEW_OBSERVATIONS,
    BATCH_KINDS,
};

/* One statement for 1 row, and perhaps for 4 and for 32. */
struct bulk {
    const char *sql[3];
};

#define TWICE(rows) rows ", " rows
#define BULK(head, row)                                                                            \
    {                                                                                              \
        {                                                                                          \
            head row, head TWICE(TWICE(row)), head TWICE(TWICE(TWICE(TWICE(TWICE(row)))))          \
        }                                                                                          \
    }

enum { BATCH_MOST_COLUMNS = 20 };

/* Queues a row: BATCH_ADD(store, kind, &bulk, INT(a), TEXT(b)). Text and blobs are
 * copied. A row with more values than a pile has room for does not compile. */
#define BATCH_ADD(store, kind, bulk, ...)                                                          \
    do {                                                                                           \
        const struct value batch_row[] = {__VA_ARGS__, {0}};                                       \
        _Static_assert(sizeof batch_row <= (BATCH_MOST_COLUMNS + 1) * sizeof batch_row[0],         \
                       "raise BATCH_MOST_COLUMNS");                                                \
        batch_add_row(store, kind, bulk, batch_row);                                               \
    } while (0)
/* Only for BATCH_ADD, which checks the row's length. */
void batch_add_row(struct store *store, enum batch_kind kind, const struct bulk *bulk,
                   const struct value *row);
/* The last row of that kind that still waits, or NULL. */
struct value *batch_last(struct store *store, enum batch_kind kind);
void batch_flush(struct store *store);

#endif
