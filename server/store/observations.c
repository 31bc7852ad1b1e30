/* The SQL of the table `observations`. */
#include "store/observations.h"

#include "store/database/batched_writes.h"

#include <math.h>

#define COLUMNS                                                                                    \
    "o.id, o.design, o.value, o.n, o.variance, o.lease, o.replication, o.observed_at,"             \
    " o.first_value, o.void, o.duration"

void store_insert_observation(struct store *store, int64_t study, const struct observation_row *row)
{
    static const struct bulk insert =
        BULK("INSERT OR FAIL INTO observations (study, id, design, value, n, variance, lease,"
             " replication, key, subject, observed_at, duration, worker) VALUES ",
             "(?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)");
    BATCH_ADD(store, NEW_OBSERVATIONS, &insert, INT(study), INT(row->id), INT(row->design),
              REAL(row->value), INT(row->n), REAL(row->variance), ID(row->lease),
              ID(row->replication), TEXT(row->key), TEXT(row->subject), INT(row->observed_at),
              REAL(row->duration > 0 ? row->duration : NAN), TEXT(row->worker));
}

void store_amend_observation(struct store *store, int64_t study, const struct observation_row *row)
{
    sql_write(
        store,
        "UPDATE observations SET value = ?, first_value = ?, void = ? WHERE study = ? AND id = ?",
        VALUES(REAL(row->value), REAL(row->first_value), INT(row->is_void), INT(study),
               INT(row->id)));
}

static void read_observation(struct rows *rows, struct observation_row *row)
{
    row->id = row_integer(rows);
    row->design = (size_t)row_integer(rows);
    row->value = row_real(rows);
    row->n = row_integer(rows);
    row->variance = row_real(rows);
    row->lease = row_integer(rows);
    row->replication = row_integer(rows);
    row->observed_at = row_integer(rows);
    row->first_value = row_real(rows);
    row->is_void = row_integer(rows);
    row->duration = row_real(rows);
    row->key = row->subject = row->worker = row->params = NULL;
}

static bool find(struct store *store, const char *sql, const struct value *values,
                 struct observation_row *row)
{
    struct rows rows = sql_read(store, sql, values);
    if (!rows_next(&rows))
        return false;
    read_observation(&rows, row);
    rows_end(&rows);
    return true;
}

bool store_find_observation(struct store *store, int64_t study, int64_t id,
                            struct observation_row *row)
{
    return find(store, "SELECT " COLUMNS " FROM observations o WHERE study = ? AND id = ?",
                VALUES(INT(study), INT(id)), row);
}

bool store_find_by_lease(struct store *store, int64_t study, int64_t lease,
                         struct observation_row *row)
{
    return find(store, "SELECT " COLUMNS " FROM observations o WHERE study = ? AND lease = ?",
                VALUES(INT(study), INT(lease)), row);
}

bool store_find_by_key(struct store *store, int64_t study, const char *key,
                       struct observation_row *row)
{
    return find(store, "SELECT " COLUMNS " FROM observations o WHERE study = ? AND key = ?",
                VALUES(INT(study), TEXT(key)), row);
}

void store_each_observation(struct store *store, int64_t study, size_t design, int64_t after,
                            observation_visitor *visit, void *context)
{
    struct rows rows = sql_read(
        store,
        "SELECT " COLUMNS ", o.key, o.subject, o.worker, t.params, d.name FROM observations o"
        " CROSS JOIN designs d ON d.study = o.study AND d.id = o.design"
        " LEFT JOIN design_texts t ON t.study = o.study AND t.design = o.design"
        " WHERE o.study = ?1 AND o.id > ?2 AND (?3 < 0 OR o.design = ?3) ORDER BY o.id",
        VALUES(INT(study), INT(after), INT(design)));
    while (rows_next(&rows)) {
        struct observation_row row;
        read_observation(&rows, &row);
        row.key = row_text(&rows);
        row.subject = row_text(&rows);
        row.worker = row_text(&rows);
        row.params = row_text(&rows);
        if (!visit(context, &row, row_text(&rows)))
            rows_end(&rows);
    }
}

void store_each_value(struct store *store, int64_t study, size_t design, int64_t after,
                      void (*visit)(void *context, struct observation_row *row), void *context)
{
    struct rows rows =
        sql_read(store,
                 "SELECT id, value, n, variance FROM observations"
                 " WHERE study = ? AND id > ? AND design = ? AND NOT void ORDER BY id",
                 VALUES(INT(study), INT(after), INT(design)));
    while (rows_next(&rows)) {
        struct observation_row row = {.id = row_integer(&rows)};
        row.value = row_real(&rows);
        row.n = row_integer(&rows);
        row.variance = row_real(&rows);
        visit(context, &row);
    }
}
