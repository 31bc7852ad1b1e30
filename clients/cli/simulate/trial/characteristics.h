/* A trial design's operating characteristics: how it behaves under the given truth, under a useless
 * drug, and under drift. These are what a protocol must state. */
#ifndef CLI_SIMULATE_TRIAL_CHARACTERISTICS_H
#define CLI_SIMULATE_TRIAL_CHARACTERISTICS_H

#include "cli/simulate/totals.h"

enum trial_case { GIVEN_TRUTH, USELESS_DRUG, GIVEN_WITH_DRIFT, USELESS_WITH_DRIFT, TRIAL_CASES };

/* Shares are of all runs, unless they say otherwise. */
struct case_figures {
    struct average declared; /* a dose was declared effective */
    struct average enrolled;
    /* Ended before the budget was spent, by each ocba_decision; and by any, at each look. */
    double ended_early[OCBA_NO_OPEN_DESIGNS + 1], ended_at_look[OCBA_MAX_LOOKS];
    /* Over the runs that selected a dose. */
    struct average mean_bias, difference_bias, coverage;
    double subjects[MAX_TRIAL_DESIGNS], closed[MAX_TRIAL_DESIGNS]; /* by design */
};

/* Of one rule. */
struct characteristics {
    double threshold;
    struct case_figures cases[TRIAL_CASES];
};

/* How many of the cases the scenario has, from the first: none without a control. */
size_t trial_case_count(const struct scenario *scenario);
/* One for each strategy, for the caller to free; NULL if there are no cases. `given` are the
 * scenario's own figures. The other cases are run here. */
struct characteristics *characteristics_find(const struct scenario *scenario, int threads,
                                             const struct figures *given);

#endif
