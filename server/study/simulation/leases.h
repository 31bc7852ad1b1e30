/* The steps of a lease's life, which docs/architecture.md draws. A lease is one replication of one
 * design, handed to a worker for a term. Each step keeps the set, the store and the design's
 * counts in agreement. The study's state is left for the caller to settle: see work.h. */
#ifndef STUDY_SIMULATION_LEASES_H
#define STUDY_SIMULATION_LEASES_H

#include "study/study.h"

/* Reads the pending leases. The active ones start a full term now, since nobody could renew them
 * while they were not in memory. */
void leases_load(struct study *study, struct moment now);

/* The design's next replication. The selector has counted it as pending already. */
struct lease *lease_issue(struct study *study, size_t design, const char *worker,
                          struct moment now);
/* Hands a waiting lease to its next holder. */
void lease_reissue(struct study *study, struct lease *lease, const char *worker, struct moment now);
/* Starts a new term of an active or expired lease. */
void lease_renew(struct study *study, struct lease *lease, struct moment now);
/* These two take an active lease. It then waits for a retry, or is abandoned. */
void lease_fail(struct study *study, struct lease *lease, const char *error, struct moment now);
void lease_release(struct study *study, struct lease *lease, struct moment now);
/* Takes the lease out of play because its result has come, and gives its row and its latest
 * holder, if that is known. False if it had a result already. */
bool lease_finish(struct study *study, int64_t id, struct lease_row *row, const char **worker);

/* Its attempts that were not given back, the present one included. */
int64_t lease_attempts_used(const struct lease_row *row);
/* In any state. Not every id below the last is one: a restore leaves a gap. */
bool lease_exists(struct study *study, int64_t id);

/* Ends the attempts whose terms are over. True if there were any. */
bool leases_expire(struct study *study, struct moment now);
/* Abandons the retries of designs that are not open. */
void leases_withdraw_unwanted(struct study *study);
/* Abandons the retries that the budget no longer has room for; in an ended study, all. */
void leases_withdraw_surplus(struct study *study);

#endif
