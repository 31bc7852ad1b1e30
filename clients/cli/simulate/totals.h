/* The runs of one strategy, gathered so that the order in which they end changes no digit:
 * whole numbers are added up, and all else is kept by run and summed at the end. */
#ifndef CLI_SIMULATE_TOTALS_H
#define CLI_SIMULATE_TOTALS_H

#include "cli/simulate/run.h"

#include <stdatomic.h>

struct totals {
    const struct scenario *scenario;
    atomic_int_least64_t wrong[MAX_POINTS], stopped[MAX_POINTS], stopped_wrong, handed_out;
    atomic_int_least64_t warned[WARNINGS], wrong_unwarned, selected_none, bounded;
    atomic_int_least64_t *counts, *selected, *assigned, *closures; /* by design */
    double *samples, *times;                                       /* by run */
    struct trial_outcome *trials; /* by run; NULL unless it is a trial */
    double *log10_pfs;            /* by assessed run, then by point */
};

/* A mean over the runs, and its standard error. NaN where the runs do not define it. */
struct average {
    double value, se;
};

struct average average_of_count(int64_t count, int64_t runs);
struct average average_of_stats(ocba_stats stats);

struct point_figures {
    struct average pfs, posterior_pfs, never_stopped;
};

struct figures {
    struct point_figures points[MAX_POINTS];
    struct average stopped_wrong, samples;
    struct average loss; /* how far the selected design's true mean is from the best */
    struct average time; /* at which a run ends */
    struct average warned[WARNINGS];
    struct average wrong_unwarned; /* the runs that end wrong, with none of those warnings */
    double selected_none;          /* the share of runs that find no design to select */
    bool pfs_is_bound;             /* some run's posterior PFS is only an upper bound */
    double median_samples, samples_p90, mean_handed_out;
    double rate;                  /* the mean of -log(posterior PFS) / samples */
    double *shares, *selected;    /* by design: of all samples, and of the runs */
    double *handed_out, *closed;  /* by design: in the average run, and the share of runs */
    struct trial_outcome *trials; /* as in the totals, which give them up */
};

struct totals *totals_new(const struct scenario *scenario);
void totals_free(struct totals *totals);
/* Any thread may call these two. */
void totals_add_run(struct totals *totals, int64_t number, const struct run_result *result);
void totals_add_tallies(struct totals *totals, const struct design_tally *tallies);

struct figures totals_figures(struct totals *totals);
void figures_free(struct figures *figures);

#endif
