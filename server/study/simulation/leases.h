/* Handing out a simulation's work, and what happens when it does not come back. */
#ifndef STUDY_SIMULATION_LEASES_H
#define STUDY_SIMULATION_LEASES_H

#include "study/study.h"

struct offer {
    struct lease_row lease;
    const char *reason;
};

/* Active leases start a full term now: nobody could renew them while they were not in memory. */
void leases_load(struct study *study, struct moment now);

/* Fills up to `count` offers, retries first, and returns how many. */
size_t leases_offer(struct study *study, const char *worker, struct moment now,
                    struct offer *offers, size_t count);
/* Also revives a lease that has expired and has not been offered again. */
void lease_renew(struct study *study, struct lease *lease, struct moment now);
/* These two take an active lease. */
void lease_fail(struct study *study, struct lease *lease, const char *error, struct moment now);
void lease_release(struct study *study, struct lease *lease);
/* Takes the lease out of play because its result has come. False if it had one already. */
bool lease_finish(struct study *study, int64_t id, struct lease_row *row);

void leases_expire(struct study *study, struct moment now);
/* Abandons the retries of designs that are not open. */
void leases_withdraw_unwanted(struct study *study);
/* Abandons the retries that the budget no longer has room for. */
void leases_withdraw_surplus(struct study *study);

#endif
