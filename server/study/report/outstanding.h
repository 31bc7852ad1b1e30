/* What a simulation's unreturned replications mean for its answer.
 *
 * Quick runs come back first. If run time goes with the output, the values so far are not a fair
 * sample. A design's replications up to its first unreturned one are, since none of those was left
 * out for being slow. */
#ifndef STUDY_REPORT_OUTSTANDING_H
#define STUDY_REPORT_OUTSTANDING_H

#include "study/study.h"

struct outstanding {
    int64_t waiting;        /* pending leases that no worker holds */
    int64_t last_result_at; /* or 0 */
    ocba_slow_results slow;

    /* The answer from those fair samples alone. It is worked out only where `slow` is found. */
    struct in_order {
        bool known;
        ocba_verdict verdict;
        int64_t observed;
    } in_order;
};

/* `now` is on the wall clock. The study's selector is used, and left as it was. */
struct outstanding outstanding_assess(struct study *study, int64_t now);

#endif
