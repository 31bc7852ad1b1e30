/* Reads of leases and observations for the checks on a study's answer. */
#ifndef STORE_SIMULATION_RUNS_H
#define STORE_SIMULATION_RUNS_H

#include "ocba.h"
#include "store/database/store.h"

/* The pending leases that no worker holds. */
int64_t store_count_waiting(struct store *store, int64_t study);
/* Of those that have a result; or 0. */
int64_t store_highest_returned_lease(struct store *store, int64_t study);
/* Fills `runs` with those of the latest `room` results that have a duration, newest first, and
 * returns how many. */
size_t store_latest_runs(struct store *store, int64_t study, ocba_run *runs, size_t room);
/* The standing results of the leases after `lease`. A visitor returns false to stop. */
void store_each_result_after(struct store *store, int64_t study, int64_t lease,
                             bool (*visit)(void *context, size_t design, int64_t replication,
                                           double value),
                             void *context);

#endif
