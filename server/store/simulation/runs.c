/* The SQL behind the checks. */
#include "store/simulation/runs.h"

#include "store/database/sql.h"

int64_t store_count_waiting(struct store *store, int64_t study)
{
    return sql_integer(
        store,
        "SELECT count(*) FROM leases WHERE study = ? AND state NOT IN ('active', 'abandoned')",
        VALUES(INT(study)));
}

int64_t store_highest_returned_lease(struct store *store, int64_t study)
{
    return sql_integer(store,
                       "SELECT lease FROM observations INDEXED BY observations_by_lease"
                       " WHERE study = ? AND lease IS NOT NULL ORDER BY lease DESC LIMIT 1",
                       VALUES(INT(study)));
}

size_t store_latest_runs(struct store *store, int64_t study, ocba_run *runs, size_t room)
{
    struct rows rows =
        sql_read(store,
                 "SELECT design, iif(void OR n > 1, NULL, duration), value FROM observations"
                 " WHERE study = ? ORDER BY id DESC LIMIT ?",
                 VALUES(INT(study), INT(room)));
    size_t count = 0;
    while (rows_next(&rows)) {
        ocba_run run = {.design = (size_t)row_integer(&rows)};
        run.seconds = row_real(&rows);
        run.value = row_real(&rows);
        if (run.seconds > 0)
            runs[count++] = run;
    }
    return count;
}

void store_each_result_after(struct store *store, int64_t study, int64_t lease,
                             bool (*visit)(void *context, size_t design, int64_t replication,
                                           double value),
                             void *context)
{
    struct rows rows =
        sql_read(store,
                 "SELECT design, replication, value FROM observations"
                 " INDEXED BY observations_by_lease WHERE study = ? AND lease > ? AND NOT void",
                 VALUES(INT(study), INT(lease)));
    while (rows_next(&rows)) {
        size_t design = (size_t)row_integer(&rows);
        int64_t replication = row_integer(&rows);
        if (!visit(context, design, replication, row_real(&rows)))
            rows_end(&rows);
    }
}
