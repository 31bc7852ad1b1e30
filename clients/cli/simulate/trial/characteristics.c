/* Runs a trial's cases, finds its threshold, and turns each case's runs into figures. */
#include "cli/simulate/trial/characteristics.h"

#include "cli/simulate/experiment.h"
#include "common/base/memory.h"

#include <math.h>
#include <stdlib.h>

/* A threshold is found from enough runs for this many to pass it, which puts the type I error
 * within about 7% of the one that is wanted. */
static const double RUNS_PAST_THRESHOLD = 200;
/* It is rounded up to this, so that the figure in a protocol is the one that was simulated. */
static const double THRESHOLD_STEPS = 1e5;
/* The runs that find it have their own seed, so that the type I error shown is a fair test of it.
 */
static const uint64_t CALIBRATION_SALT = 0x616c706861000000;

size_t trial_case_count(const struct scenario *scenario)
{
    if (scenario->trial.control == OCBA_NONE)
        return 0;
    return scenario->trial.drift != 0 ? TRIAL_CASES : GIVEN_WITH_DRIFT;
}

/* A copy that shares the scenario's memory, and leaves out what only the given truth needs. */
static struct scenario scenario_of_case(const struct scenario *scenario, enum trial_case which)
{
    struct scenario copy = *scenario;
    copy.trial.is_useless = which == USELESS_DRUG || which == USELESS_WITH_DRIFT;
    copy.trial.drifts = which == GIVEN_WITH_DRIFT || which == USELESS_WITH_DRIFT;
    copy.posterior_reps = 0;
    copy.points[0] = scenario->settings.budget;
    copy.point_count = 1;
    return copy;
}

static int descending(const void *left, const void *right)
{
    double a = *(const double *)left, b = *(const double *)right;
    return (a < b) - (a > b);
}

/* The lowest that at most the wanted share of these runs pass. It is used only once a trial is
 * over, so the same runs serve for every candidate. */
static double threshold_for(double wanted, const struct trial_outcome *outcomes, size_t runs)
{
    double *chances = allocate(runs, sizeof *chances);
    for (size_t run = 0; run < runs; run++)
        chances[run] = isnan(outcomes[run].p_better) ? 0 : outcomes[run].p_better;
    qsort(chances, runs, sizeof *chances, descending);
    double threshold = fmax(0.5, chances[(size_t)(wanted * (double)runs)]);
    free(chances);
    double rounded = ceil(threshold * THRESHOLD_STEPS) / THRESHOLD_STEPS;
    return rounded < 1 ? rounded : threshold;
}

static void find_thresholds(const struct scenario *scenario, int threads,
                            struct characteristics *found)
{
    struct scenario useless = scenario_of_case(scenario, USELESS_DRUG);
    double wanted = scenario->trial.type_one_error;
    useless.seed ^= CALIBRATION_SALT;
    useless.reps = llround(fmax((double)scenario->reps, RUNS_PAST_THRESHOLD / wanted));
    struct figures figures[MAX_RULES];
    experiment_run(&useless, threads, figures);
    for (size_t s = 0; s < scenario->strategy_count; s++) {
        found[s].threshold = threshold_for(wanted, figures[s].trials, (size_t)useless.reps);
        figures_free(&figures[s]);
    }
}

static void summarise(const struct scenario *scenario, const struct figures *figures,
                      double threshold, struct case_figures *summary)
{
    int64_t declared = 0, covered = 0, early[OCBA_NO_OPEN_DESIGNS + 1] = {0},
            at_look[OCBA_MAX_LOOKS] = {0};
    ocba_stats enrolled = {0}, mean_errors = {0}, difference_errors = {0};
    for (int64_t run = 0; run < scenario->reps; run++) {
        const struct trial_outcome *outcome = &figures->trials[run];
        declared += outcome->p_better > threshold;
        covered += outcome->interval_holds;
        early[outcome->decision] += outcome->ended_early;
        if (outcome->ended_early && outcome->looks_passed)
            at_look[outcome->looks_passed - 1]++;
        ocba_stats_add(&enrolled, (double)outcome->enrolled);
        /* These leave out a NaN, and so the runs that selected no dose. */
        ocba_stats_add(&mean_errors, outcome->mean_error);
        ocba_stats_add(&difference_errors, outcome->difference_error);
    }
    *summary = (struct case_figures){
        .declared = average_of_count(declared, scenario->reps),
        .enrolled = average_of_stats(enrolled),
        .mean_bias = average_of_stats(mean_errors),
        .difference_bias = average_of_stats(difference_errors),
        .coverage = difference_errors.n ? average_of_count(covered, difference_errors.n)
                                        : (struct average){NAN, NAN},
    };
    for (size_t i = 0; i < COUNT_OF(early); i++)
        summary->ended_early[i] = (double)early[i] / (double)scenario->reps;
    for (size_t i = 0; i < COUNT_OF(at_look); i++)
        summary->ended_at_look[i] = (double)at_look[i] / (double)scenario->reps;
    for (size_t i = 0; i < scenario->truth.k; i++) {
        summary->subjects[i] = figures->handed_out[i];
        summary->closed[i] = figures->closed[i];
    }
}

struct characteristics *characteristics_find(const struct scenario *scenario, int threads,
                                             const struct figures *given)
{
    size_t case_count = trial_case_count(scenario), rules = scenario->strategy_count;
    if (!case_count)
        return NULL;
    struct characteristics *found = allocate(rules, sizeof *found);
    for (size_t s = 0; s < rules; s++)
        found[s].threshold = scenario->trial.threshold;
    if (!isnan(scenario->trial.type_one_error))
        find_thresholds(scenario, threads, found);
    for (size_t s = 0; s < rules; s++)
        summarise(scenario, &given[s], found[s].threshold, &found[s].cases[GIVEN_TRUTH]);
    for (enum trial_case which = USELESS_DRUG; which < case_count; which++) {
        struct scenario other = scenario_of_case(scenario, which);
        struct figures figures[MAX_RULES];
        experiment_run(&other, threads, figures);
        for (size_t s = 0; s < rules; s++) {
            summarise(scenario, &figures[s], found[s].threshold, &found[s].cases[which]);
            figures_free(&figures[s]);
        }
    }
    return found;
}
