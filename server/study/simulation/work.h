/* What a simulation's workers ask of it. Each function leaves the study's state up to date. */
#ifndef STUDY_SIMULATION_WORK_H
#define STUDY_SIMULATION_WORK_H

#include "study/study.h"

struct offer {
    struct lease_row lease;
    const char *reason; /* "retry", or why the rule picked the design */
};

/* Fills up to `count` offers, retries first, and returns how many. `worker` may be NULL. */
size_t work_offer(struct study *study, const char *worker, struct moment now, struct offer *offers,
                  size_t count);

/* A worker's claim to hold a lease. */
struct claim {
    int64_t lease;
    int64_t attempt; /* 0 if the worker did not say, which stands for the latest */
};

enum claim_answer {
    CLAIM_ACCEPTED,
    CLAIM_UNKNOWN,   /* the study never had that lease */
    CLAIM_FINISHED,  /* it has a result */
    CLAIM_OVERTAKEN, /* it is on another attempt */
    CLAIM_ENDED,     /* that attempt is over */
};

/* Only an accepted claim changes anything, so that a late or repeated request cannot disturb the
 * lease's next holder. Unless the lease is unknown or finished, `row` is left as it now stands. */

/* Also revives a lease that has expired and has not been offered again. */
enum claim_answer work_renew(struct study *study, struct claim claim, struct moment now,
                             struct lease_row *row);
enum claim_answer work_fail(struct study *study, struct claim claim, const char *error,
                            struct moment now, struct lease_row *row);
enum claim_answer work_release(struct study *study, struct claim claim, struct moment now,
                               struct lease_row *row);

/* Call it often: nothing else notices a worker's silence. */
void work_expire(struct study *study, struct moment now);

#endif
