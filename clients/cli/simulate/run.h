/* One simulated study, from its first pick to its budget or its stop. */
#ifndef CLI_SIMULATE_RUN_H
#define CLI_SIMULATE_RUN_H

#include "cli/simulate/trial/subjects.h"
#include "scenario.h"

/* The daemon's warnings that say an answer may be wrong although its PCS is high. */
enum warning { WARNING_SKEWED, WARNING_OUTLIER, WARNING_PRIOR, WARNING_SLOW_RESULTS, WARNINGS };

struct run_result {
    bool wrong[MAX_POINTS];       /* the selection, at each of the scenario's points */
    double log10_pfs[MAX_POINTS]; /* NaN unless the run is one of the posterior_reps */
    int64_t observed, handed_out; /* they differ by the dropouts */
    bool stopped;
    bool selected_none;         /* at its end */
    bool pfs_is_bound;          /* its posterior PFS at the end is only an upper bound */
    double time;                /* at which it ended */
    bool warned[WARNINGS];      /* at its end */
    struct trial_outcome trial; /* of a trial */
};

/* One design's part in some runs. */
struct design_tally {
    int64_t values, selections, handed_out, closures;
};

/* Adds to each design's tally. The result follows from the scenario's seed
 * and `number` alone, and a design yields the same values under every strategy. */
struct run_result run_study(const struct scenario *scenario, const struct strategy *strategy,
                            int64_t number, struct design_tally *tallies);

#endif
