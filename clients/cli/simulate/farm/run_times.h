/* How long simulated replications take, and when the study is cut off. */
#ifndef CLI_SIMULATE_FARM_RUN_TIMES_H
#define CLI_SIMULATE_FARM_RUN_TIMES_H

#include "cli/args/command.h"
#include "cli/simulate/truth/truth.h"

/* A replication takes its design's median time, times a lognormal factor. */
struct run_times {
    bool given;         /* without any of the flags, every replication takes a time of 1 */
    double *medians;    /* by design; NULL if all are 1 */
    double spread;      /* the standard deviation of the log of the factor */
    double correlation; /* of that log with the replication's value */
    double cut_off;     /* the time at which the study ends, finished or not; or infinity */
};

extern const struct flag RUN_TIME_FLAGS[];

/* Gives an exit status, having said why if it is not 0. Free the times either way. */
int run_times_from_flags(const struct arguments *arguments, size_t k, struct run_times *times);
void run_times_free(struct run_times *times);
/* The time taken by a replication of the design that gives this value. */
double run_time_draw(const struct run_times *times, const struct truth *truth, size_t design,
                     double value, ocba_random *random);

#endif
