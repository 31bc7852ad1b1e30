/* Enrols, treats and reviews the subjects of one simulated trial. */
#include "cli/simulate/trial/subjects.h"

#include "cli/simulate/truth/draw.h"
#include "common/base/memory.h"
#include "common/trial/protocol.h"

#include <math.h>
#include <stdlib.h>

/* Sets the covariates' streams apart from the others that the same seed gives. */
static const uint64_t COVARIATE_SALT = 0x7374726174610000;

void simulated_trial_begin(struct simulated_trial *run, const struct scenario *scenario,
                           ocba_selector *selector, int64_t number)
{
    size_t levels = 0;
    for (size_t factor = 0; factor < scenario->trial.factor_count; factor++)
        levels += scenario->trial.level_counts[factor];
    *run = (struct simulated_trial){
        .scenario = scenario,
        .selector = selector,
        .trial = must(protocol_build(selector, &scenario->settings, scenario->designs.items,
                                     scenario->designs.count)),
        .covariates = ocba_random_new(scenario->seed ^ COVARIATE_SALT, (uint64_t)number),
        .balances = allocate(levels * scenario->truth.k + 1, sizeof *run->balances),
    };
}

size_t simulated_trial_enrol(struct simulated_trial *run, ocba_random *chance)
{
    const struct trial_options *options = &run->scenario->trial;
    if (ocba_trial_decision(run->trial) != OCBA_CONTINUE)
        return OCBA_NONE;
    size_t k = run->scenario->truth.k, design = OCBA_NONE;
    ocba_balance *levels[OCBA_MAX_FACTORS], *first = run->balances;
    for (size_t factor = 0; factor < options->factor_count; factor++) {
        size_t count = options->level_counts[factor];
        levels[factor] =
            first + k * (size_t)(ocba_random_uniform(&run->covariates) * (double)count);
        first += k * count;
    }
    double probabilities[MAX_TRIAL_DESIGNS];
    if (ocba_trial_enrol(run->trial, (ocba_strata){levels, options->factor_count},
                         ocba_random_uniform(chance), probabilities, &design) != OCBA_OK)
        must(NULL); /* the scenario has been checked, so memory ran out */
    run->enrolled++;
    return design;
}

/* The design whose truth this one's subjects have. */
static size_t source_of(const struct scenario *scenario, size_t design)
{
    return scenario->trial.is_useless ? scenario->trial.control : design;
}

/* From minus half the drift for the first subject, to plus half for the last that is planned. */
static double drift_so_far(const struct simulated_trial *run)
{
    const struct scenario *scenario = run->scenario;
    double planned = (double)scenario->settings.budget / (1 - scenario->dropout);
    double part = fmin(1, (double)(run->enrolled - 1) / (planned - 1));
    return scenario->trial.drift * (part - 0.5);
}

void simulated_trial_draw(struct simulated_trial *run, size_t design, ocba_random *own,
                          double *values)
{
    const struct scenario *scenario = run->scenario;
    size_t source = source_of(scenario, design);
    truth_draw(&scenario->truth, source, own, NULL, values);
    if (!scenario->trial.drifts)
        return;
    size_t output = question_control_comparison(&scenario->settings).output;
    double shift = drift_so_far(run), mean = scenario->truth.outputs[output].means[source];
    if (!scenario->truth.outputs[output].binary) {
        values[output] += shift;
        return;
    }
    /* Turns just enough zeros into ones, or ones into zeros, to move the chance by the shift. */
    double turned = shift > 0 ? shift / (1 - mean) : -shift / mean;
    if (ocba_random_uniform(&run->covariates) < turned)
        values[output] = shift > 0;
}

bool simulated_trial_review(struct simulated_trial *run)
{
    ocba_review review;
    if (ocba_trial_review(run->trial, &review) != OCBA_OK)
        must(NULL);
    for (size_t i = 0; i < review.closure_count; i++)
        run->closed[review.closures[i].design] = true;
    ocba_decision decision = ocba_trial_decision(run->trial);
    return decision == OCBA_STOPPED_BY_PCS || decision == OCBA_STOPPED_BY_CONFIDENCE;
}

/* The best of the answer that is not the control, or OCBA_NONE. */
static size_t selected_dose(const struct simulated_trial *run)
{
    size_t best[2], count = ocba_selected(run->selector, best, COUNT_OF(best));
    for (size_t place = 0; place < count && place < COUNT_OF(best); place++)
        if (best[place] != run->scenario->trial.control)
            return best[place];
    return OCBA_NONE;
}

static void judge_dose(const struct simulated_trial *run, size_t dose,
                       struct trial_outcome *outcome)
{
    const struct scenario *scenario = run->scenario;
    struct control_comparison on = question_control_comparison(&scenario->settings);
    const double *means = scenario->truth.outputs[on.output].means;
    size_t control = scenario->trial.control;
    double true_mean = means[source_of(scenario, dose)],
           true_difference = true_mean - means[control];
    ocba_difference found = ocba_compare(run->selector, dose, control, on.output);
    outcome->p_better = ocba_p_better(run->selector, dose, control, on.output, on.goal, 0);
    outcome->mean_error = ocba_estimate_output(run->selector, dose, on.output).mean - true_mean;
    outcome->difference_error = found.difference - true_difference;
    outcome->interval_holds = found.low <= true_difference && true_difference <= found.high;
}

struct trial_outcome simulated_trial_end(struct simulated_trial *run)
{
    int64_t observed = 0;
    for (size_t i = 0; i < run->scenario->truth.k; i++)
        observed += ocba_get_stats(run->selector, i).n;
    struct trial_outcome outcome = {
        .decision = ocba_trial_decision(run->trial),
        .looks_passed = ocba_trial_get_progress(run->trial).looks_passed,
        .enrolled = run->enrolled,
        .p_better = NAN,
        .mean_error = NAN,
        .difference_error = NAN,
    };
    outcome.ended_early =
        outcome.decision != OCBA_CONTINUE && observed < run->scenario->settings.budget;
    size_t dose = run->scenario->trial.control == OCBA_NONE ? OCBA_NONE : selected_dose(run);
    if (dose != OCBA_NONE && outcome.decision != OCBA_STOPPED_FOR_FUTILITY)
        judge_dose(run, dose, &outcome);
    ocba_trial_free(run->trial);
    free(run->balances);
    return outcome;
}
