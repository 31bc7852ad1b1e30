/* The ranges of lease ids that each study has leapt over. */
#ifndef STORE_SIMULATION_LEASE_GAPS_H
#define STORE_SIMULATION_LEASE_GAPS_H

#include "store/database/store.h"

/* Records that the `size` ids after `last_lease` are left out, by this start of the daemon. */
void store_insert_lease_gap(struct store *store, int64_t study, int64_t last_lease, int64_t size);
bool store_has_lease_gap_of_this_run(struct store *store, int64_t study);
/* Whether the study was created since this start. */
bool store_has_made_study_in_this_run(const struct store *store, int64_t study);
/* How many ids below this one were left out. */
int64_t store_leases_skipped_before(struct store *store, int64_t study, int64_t lease);

#endif
