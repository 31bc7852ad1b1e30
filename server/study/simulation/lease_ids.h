/* Chooses lease ids so that a result is never taken for the wrong lease.
 *
 * A worker names a lease by its id alone. If the daemon starts from an older copy of its database,
 * workers still hold leases that the copy knows nothing of. Were those ids handed out again, their
 * results would be stored under other designs. A snapshot of the volume cannot be told from a crash
 * or a restart, so the ids leap ahead after every start. Leases from before it stay valid.
 *
 * The leap is random, so that a copy which is restored twice does not repeat itself either, and no
 * clock has to be right. The chance that a worker's lost lease is among the next N ids is about
 * N / 2^41.
 *
 * Ids simply count from 1 while the database is on its first run, since it has no older copies to
 * have come from. After an orderly restart on the very same file, a new study still starts at 1,
 * for the sake of those who try it by hand, and leaps after that one lease. */
#ifndef STUDY_SIMULATION_LEASE_IDS_H
#define STUDY_SIMULATION_LEASE_IDS_H

#include "study/study.h"

/* Above every earlier id of the study, and below 2^53. */
int64_t lease_next_id(struct study *study);
/* Leaps now, and changes row->last_lease for the caller to store. */
void lease_ids_leap(struct store *store, struct study_row *row);
/* The id that the lease would have if there had been no leaps. */
int64_t lease_serial(struct store *store, const struct study_row *row, int64_t id);

#endif
