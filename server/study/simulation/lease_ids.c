/* Decides when lease ids leap, and how far. */
#include "study/simulation/lease_ids.h"

#include "store/simulation/lease_gaps.h"

#include <assert.h>
#include <sodium.h>

/* A leap takes at most this share of the ids that are left, so they never run out: it starts at up
 * to 2^41, and is still up to 2^32 after 50,000 restarts. The least is a share of the most. */
enum { MOST_SHARE = 4096, LEAST_SHARE = 256 };

void lease_ids_leap(struct store *store, struct study_row *row)
{
    int64_t most = (MAX_INTEGER - row->last_lease) / MOST_SHARE, least = most / LEAST_SHARE;
    uint64_t random;
    randombytes_buf(&random, sizeof random);
    int64_t size = least + (int64_t)(random % (uint64_t)(most - least + 1));
    store_insert_lease_gap(store, row->id, row->last_lease, size);
    row->last_lease += size;
}

int64_t lease_next_id(struct study *study)
{
    struct study_row *row = &study->row;
    enum store_past past = store_past(study->store);
    bool is_first_of_new_study =
        !row->last_lease && store_has_made_study_in_this_run(study->store, row->id);
    bool may_count_on = study->leases.ids_have_leapt || past == PAST_NONE ||
                        (past == PAST_KNOWN && is_first_of_new_study);
    if (!may_count_on) {
        if (!store_has_lease_gap_of_this_run(study->store, row->id))
            lease_ids_leap(study->store, row);
        study->leases.ids_have_leapt = true;
    }
    assert(row->last_lease < MAX_INTEGER);
    return ++row->last_lease;
}

int64_t lease_serial(struct store *store, const struct study_row *row, int64_t id)
{
    bool is_below_every_leap = id < MAX_INTEGER / MOST_SHARE / LEAST_SHARE;
    return is_below_every_leap ? id : id - store_leases_skipped_before(store, row->id, id);
}
