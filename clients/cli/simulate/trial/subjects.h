/* The subjects of one simulated trial, run through the same ocba_trial as a daemon's. */
#ifndef CLI_SIMULATE_TRIAL_SUBJECTS_H
#define CLI_SIMULATE_TRIAL_SUBJECTS_H

#include "cli/simulate/scenario.h"

struct simulated_trial {
    const struct scenario *scenario;
    ocba_selector *selector;
    ocba_trial *trial;
    ocba_random covariates; /* the subjects' levels, and what drift does to a binary outcome */
    ocba_balance *balances; /* by factor, then by level, then by design */
    int64_t enrolled;
    bool closed[MAX_TRIAL_DESIGNS];
};

/* How one trial ended. */
struct trial_outcome {
    ocba_decision decision;
    size_t looks_passed;
    int64_t enrolled;
    bool ended_early; /* a stop spared some of the budget */
    /* Of the selected dose; NaN if none was, or the trial was futile or has no control. */
    double p_better;
    double mean_error, difference_error; /* the estimates less the truth */
    bool interval_holds;                 /* the difference's 95% interval holds the truth */
};

/* `number` is the run's. The selector stays the caller's. */
void simulated_trial_begin(struct simulated_trial *run, const struct scenario *scenario,
                           ocba_selector *selector, int64_t number);
/* Enrols a subject, whose levels are equally likely, and counts them as pending. OCBA_NONE if the
 * trial has stopped. */
size_t simulated_trial_enrol(struct simulated_trial *run, ocba_random *chance);
/* Fills the outcome of the subject who was enrolled last, in the scenario's case. */
void simulated_trial_draw(struct simulated_trial *run, size_t design, ocba_random *own,
                          double *values);
/* Call it after each outcome. Gives whether the setting `stop` has been reached. */
bool simulated_trial_review(struct simulated_trial *run);
/* Frees what the run holds, but for `closed`. */
struct trial_outcome simulated_trial_end(struct simulated_trial *run);

#endif
