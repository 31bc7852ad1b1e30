/* The SQL of the tables `leases` and `failures`. */
#include "store/simulation/leases.h"

#include "store/database/batched_writes.h"

enum { FAILURES_KEPT = 1000 };

const char *const lease_state_names[] = {"active",    "expired",  "failed", "released",
                                         "abandoned", "finished", NULL};

void store_insert_lease(struct store *store, int64_t study, const struct lease_row *row,
                        const char *worker)
{
    static const struct bulk insert =
        BULK("INSERT OR FAIL INTO leases (study, id, design, replication, attempt, state, worker,"
             " expires_at, taken_at) VALUES ",
             "(?, ?, ?, ?, 1, 'active', ?, ?, ?)");
    BATCH_ADD(store, NEW_LEASES, &insert, INT(study), INT(row->id), INT(row->design),
              INT(row->replication), TEXT(worker), INT(row->expires_at), ID(row->taken_at));
}

void store_update_lease(struct store *store, int64_t study, const struct lease_row *row)
{
    sql_write(store,
              "UPDATE leases SET attempt = ?, releases = ?, state = ?, expires_at = ?, taken_at = ?"
              " WHERE study = ? AND id = ?",
              VALUES(INT(row->attempt), INT(row->releases), TEXT(lease_state_names[row->state]),
                     INT(row->expires_at), ID(row->taken_at), INT(study), INT(row->id)));
}

void store_restart_leases(struct store *store, int64_t study, int64_t expires_at)
{
    sql_write(store, "UPDATE leases SET expires_at = ? WHERE study = ? AND state = 'active'",
              VALUES(INT(expires_at), INT(study)));
}

void store_set_lease_worker(struct store *store, int64_t study, int64_t id, const char *worker)
{
    sql_write(store, "UPDATE leases SET worker = ? WHERE study = ? AND id = ?",
              VALUES(TEXT(worker), INT(study), INT(id)));
}

/* Leases tend to finish in order, so a run of ids is deleted by one statement. */
void store_delete_lease(struct store *store, int64_t study, int64_t id)
{
    enum { STUDY, FIRST_ID, LAST_ID };
    static const struct bulk deletion = {
        {"DELETE FROM leases WHERE study = ? AND id BETWEEN ? AND ?"}};
    struct value *run = batch_last(store, FINISHED_LEASES);
    if (run && run[STUDY].integer == study && run[LAST_ID].integer + 1 == id)
        run[LAST_ID].integer = id;
    else
        BATCH_ADD(store, FINISHED_LEASES, &deletion, INT(study), INT(id), INT(id));
}

#define LEASE_COLUMNS                                                                              \
    "l.id, l.replication, l.design, l.attempt, l.releases, l.state, l.expires_at, l.taken_at"

static void read_lease(struct rows *rows, struct lease_row *row)
{
    row->id = row_integer(rows);
    row->replication = row_integer(rows);
    row->design = (size_t)row_integer(rows);
    row->attempt = row_integer(rows);
    row->releases = row_integer(rows);
    row->state = row_choice(rows, lease_state_names);
    row->expires_at = row_integer(rows);
    row->taken_at = row_integer(rows);
}

bool store_find_lease(struct store *store, int64_t study, int64_t id, struct lease_row *row)
{
    struct rows rows =
        sql_read(store, "SELECT " LEASE_COLUMNS " FROM leases l WHERE study = ? AND id = ?",
                 VALUES(INT(study), INT(id)));
    if (!rows_next(&rows))
        return false;
    read_lease(&rows, row);
    rows_end(&rows);
    return true;
}

bool store_has_active_leases(struct store *store, int64_t study)
{
    return sql_integer(store, "SELECT 1 FROM leases WHERE study = ? AND state = 'active'",
                       VALUES(INT(study)));
}

void store_each_lease(struct store *store, int64_t study, bool abandoned, int64_t after,
                      lease_visitor *visit, void *context)
{
    struct rows rows =
        sql_read(store,
                 "SELECT " LEASE_COLUMNS ", d.name, l.worker FROM leases l CROSS JOIN designs d"
                 " ON d.study = l.study AND d.id = l.design"
                 " WHERE l.study = ? AND l.id > ? AND (l.state = 'abandoned') = ? ORDER BY l.id",
                 VALUES(INT(study), INT(after), INT(abandoned)));
    while (rows_next(&rows)) {
        struct lease_row row;
        read_lease(&rows, &row);
        const char *design = row_text(&rows);
        if (!visit(context, &row, design, row_text(&rows)))
            rows_end(&rows);
    }
}

void store_each_pending(struct store *store, int64_t study,
                        void (*visit)(void *context, size_t design, int64_t replication),
                        void *context)
{
    struct rows rows = sql_read(
        store, "SELECT design, replication FROM leases WHERE study = ? AND state != 'abandoned'",
        VALUES(INT(study)));
    while (rows_next(&rows)) {
        size_t design = (size_t)row_integer(&rows);
        visit(context, design, row_integer(&rows));
    }
}

void store_insert_failure(struct store *store, int64_t study, const struct failure_row *row)
{
    sql_write(store,
              "INSERT INTO failures SELECT study, ?, id, design, replication, attempt, worker, ?, ?"
              " FROM leases WHERE study = ? AND id = ?",
              VALUES(INT(row->id), TEXT(row->error), INT(row->at), INT(study), INT(row->lease)));
    sql_write(store, "DELETE FROM failures WHERE study = ? AND id = ?",
              VALUES(INT(study), INT(row->id - FAILURES_KEPT)));
}

void store_each_failure(struct store *store, int64_t study, int64_t before,
                        bool (*visit)(void *context, const struct failure_row *row), void *context)
{
    struct rows rows =
        sql_read(store,
                 "SELECT f.id, lease, d.name, replication, attempt, worker, error, at"
                 " FROM failures f CROSS JOIN designs d ON d.study = f.study AND d.id = f.design"
                 " WHERE f.study = ? AND f.id < ? ORDER BY f.id DESC",
                 VALUES(INT(study), INT(before)));
    while (rows_next(&rows)) {
        struct failure_row row;
        row.id = row_integer(&rows);
        row.lease = row_integer(&rows);
        row.design = row_text(&rows);
        row.replication = row_integer(&rows);
        row.attempt = row_integer(&rows);
        row.worker = row_text(&rows);
        row.error = row_text(&rows);
        row.at = row_integer(&rows);
        if (!visit(context, &row))
            rows_end(&rows);
    }
}
