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

size_t store_latest_runs(struct store *store, int64_t study, ocba_run *runs, size_t room,
                         int64_t *highest_lease)
{
    struct rows rows =
        sql_read(store,
                 "SELECT design, duration, value, lease, void OR n > 1 FROM observations"
                 " WHERE study = ? ORDER BY id DESC LIMIT ?",
                 VALUES(INT(study), INT(room)));
    size_t count = 0;
    while (rows_next(&rows)) {
        ocba_run run = {.design = (size_t)row_integer(&rows)};
        run.seconds = row_real(&rows);
        run.value = row_real(&rows);
        int64_t lease = row_integer(&rows);
        bool is_no_run = row_integer(&rows);
        if (lease > *highest_lease)
            *highest_lease = lease;
        if (run.seconds > 0 && !is_no_run)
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
