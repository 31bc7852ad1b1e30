/* The SQL of the table `replies`. */
#include "store/replies.h"

#include "store/database/sql.h"

/* Age plays no part, so that a clock that leaps ahead drops nothing. */
enum { KEEP_COUNT = 200000, KEEP_BYTES = 256 << 20, PRUNED_A_CALL = 20000 };

bool store_find_reply(struct store *store, struct reply_row *row, struct buffer *body)
{
    struct rows rows = sql_read(store, "SELECT request, status, body FROM replies WHERE key = ?",
                                VALUES(TEXT(row->key)));
    if (!rows_next(&rows))
        return false;
    row_copy(&rows, row->request, sizeof row->request);
    row->status = (int)row_integer(&rows);
    size_t length;
    const void *bytes = row_blob(&rows, &length);
    buffer_add(body, bytes, length);
    rows_end(&rows);
    return true;
}

void store_put_reply(struct store *store, const struct reply_row *row, const struct buffer *body)
{
    int64_t so_far =
        sql_integer(store, "SELECT bytes_so_far FROM replies ORDER BY id DESC LIMIT 1", NULL);
    sql_write(store, "REPLACE INTO replies VALUES (NULL, ?, ?, ?, ?, ?, ?, ?)",
              VALUES(TEXT(row->key), TEXT(row->request), ID(row->study), INT(row->at),
                     INT(so_far + (int64_t)body->length), INT(row->status),
                     BLOB(body->data, body->length)));
}

struct mark {
    int64_t id, bytes;
};

static struct mark read_mark(struct rows *rows)
{
    struct mark mark;
    mark.id = row_integer(rows);
    mark.bytes = row_integer(rows);
    return mark;
}

void store_prune_replies(struct store *store)
{
    struct rows rows =
        sql_read(store, "SELECT id, bytes_so_far FROM replies ORDER BY id DESC LIMIT 1", NULL);
    if (!rows_next(&rows))
        return;
    struct mark newest = read_mark(&rows);
    rows_end(&rows);

    int64_t last_dropped = 0;
    rows = sql_read(store, "SELECT id, bytes_so_far FROM replies ORDER BY id LIMIT ?",
                    VALUES(INT(PRUNED_A_CALL)));
    while (rows_next(&rows)) {
        struct mark record = read_mark(&rows);
        if (newest.id - record.id >= KEEP_COUNT || newest.bytes - record.bytes >= KEEP_BYTES)
            last_dropped = record.id;
        else
            rows_end(&rows);
    }
    if (last_dropped)
        sql_write(store, "DELETE FROM replies WHERE id <= ?", VALUES(INT(last_dropped)));
}
