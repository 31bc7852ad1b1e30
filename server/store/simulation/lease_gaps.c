/* The table lease_gaps. */
#include "store/simulation/lease_gaps.h"

#include "store/file/served.h"

void store_insert_lease_gap(struct store *store, int64_t study, int64_t last_lease, int64_t size)
{
    int64_t earlier = store_leases_skipped_before(store, study, INT64_MAX);
    sql_write(store, "INSERT INTO lease_gaps (study, next_lease, skipped, run) VALUES (?, ?, ?, ?)",
              VALUES(INT(study), INT(last_lease + size + 1), INT(earlier + size),
                     INT(store->served->run)));
}

bool store_has_lease_gap_of_this_run(struct store *store, int64_t study)
{
    return sql_integer(store,
                       "SELECT run = ? FROM lease_gaps WHERE study = ?"
                       " ORDER BY next_lease DESC LIMIT 1",
                       VALUES(INT(store->served->run), INT(study)));
}

bool store_has_made_study_in_this_run(const struct store *store, int64_t study)
{
    return study > store->served->last_old_study;
}

int64_t store_leases_skipped_before(struct store *store, int64_t study, int64_t lease)
{
    return sql_integer(store,
                       "SELECT skipped FROM lease_gaps WHERE study = ? AND next_lease <= ?"
                       " ORDER BY next_lease DESC LIMIT 1",
                       VALUES(INT(study), INT(lease)));
}
