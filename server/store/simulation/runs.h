/* Reads of leases and observations for the checks on a study's answer. */
#ifndef STORE_SIMULATION_RUNS_H
#define STORE_SIMULATION_RUNS_H

#include "ocba.h"
#include "store/database/store.h"

/* The pending leases that no worker holds. */
int64_t store_count_waiting(struct store *store, int64_t study);
/* Fills `runs` with the latest results that have a duration, newest first, and returns how many.
 * `highest_lease` is raised to the highest of their leases. */
size_t store_latest_runs(struct store *store, int64_t study, ocba_run *runs, size_t room,
                         int64_t *highest_lease);
/* The standing results of the leases after `lease`. A visitor returns false to stop. */
void store_each_result_after(struct store *store, int64_t study, int64_t lease,
                             bool (*visit)(void *context, size_t design, int64_t replication,
                                           double value),
                             void *context);

#endif
