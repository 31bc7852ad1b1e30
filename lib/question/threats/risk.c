/* The risk, exactly wherever one integral gives it, and otherwise as a bound. */
#include "question/threats/risk.h"

#include "math/expectation.h"
#include "math/logs.h"

#include <stdlib.h>

/* A risk whose log is above this is 1, to more digits than anyone reads. */
#define CERTAIN (-1e-12)

/* ---- The form ---- */

ocba_risk_form ocba_risk_form_of(const ocba_selector *selector)
{
    const ocba_asked *asked = &selector->asked;
    size_t relative = 0, on_objective = 0;
    for (size_t j = 0; j < asked->constraint_count; j++) {
        relative += asked->constraints[j].versus != OCBA_NONE;
        on_objective += asked->constraints[j].output == asked->objective;
    }
    if (asked->common_seeds || relative > 1)
        return OCBA_RISK_BOUND;
    if (!ocba_answer_is_contested(selector))
        return relative > 0 ? OCBA_RISK_OVER_CONTROL : OCBA_RISK_PRODUCT;
    /* The worst of several means does not say whether the others are within their bounds. */
    bool needs_two_pivots = relative > 0 || (on_objective > 0 && asked->top > 1);
    return needs_two_pivots ? OCBA_RISK_BOUND : OCBA_RISK_OVER_ANSWER;
}

static size_t pivot_design(const ocba_risk *risk, size_t index)
{
    return risk->relative ? risk->relative->versus
                          : risk->selector->threats->answer.selected[index];
}

static ocba_distribution measured_mean(const ocba_risk *risk, size_t design)
{
    const ocba_pool *pool = &risk->view->pools[risk->output];
    return ocba_signed(
        ocba_mean_posterior(risk->selector, design, risk->output, pool, risk->origin), risk->sign);
}

void ocba_risk_set_origin(ocba_risk *risk, double origin)
{
    risk->origin = origin;
    for (size_t i = 0; i < risk->pivot_count; i++)
        risk->pivots[i] = measured_mean(risk, pivot_design(risk, i));
}

bool ocba_risk_open(ocba_risk *risk, ocba_selector *selector, const ocba_view *view)
{
    const ocba_asked *asked = &selector->asked;
    *risk = (ocba_risk){selector, view, ocba_risk_form_of(selector), .output = OCBA_NONE};
    if (risk->form == OCBA_RISK_OVER_ANSWER) {
        risk->output = asked->objective;
        risk->sign = ocba_goal_sign(selector);
        risk->pivot_count = asked->top;
    } else if (risk->form == OCBA_RISK_OVER_CONTROL) {
        risk->relative = asked->constraints;
        while (risk->relative->versus == OCBA_NONE)
            risk->relative++;
        risk->output = risk->relative->output;
        risk->sign = risk->relative->side == OCBA_AT_LEAST ? 1 : -1;
        risk->pivot_count = 1;
    } else {
        return true;
    }
    risk->pivots = malloc(risk->pivot_count * sizeof *risk->pivots);
    if (!risk->pivots)
        return false;
    size_t last = pivot_design(risk, risk->pivot_count - 1);
    ocba_risk_set_origin(risk, ocba_origin_near(selector, last, risk->output));
    return true;
}

void ocba_risk_close(ocba_risk *risk)
{
    free(risk->pivots);
}

/* ---- One design ---- */

static double log_chance_false(const ocba_risk *risk, ocba_claim claim)
{
    return ocba_log_chance_false(risk->selector, &claim, &risk->view->pools[claim.output]);
}

/* Each threat is no likelier than its strongest claim is to be false. */
static double log_threat_bound(const ocba_risk *risk, size_t design, bool selected)
{
    const ocba_selector *selector = risk->selector;
    const ocba_asked *asked = &selector->asked;
    double log_breaks = -INFINITY, log_meets = 0, log_beats = -INFINITY;
    for (size_t j = 0; j < asked->constraint_count; j++) {
        ocba_claim claim = ocba_claim_meets(&asked->constraints[j], design, selected ? 1 : -1);
        if (selected)
            log_breaks = ocba_log_sum(log_breaks, log_chance_false(risk, claim));
        else
            log_meets = fmin(log_meets, log_chance_false(risk, ocba_claim_denied(claim)));
    }
    if (selected)
        return fmin(log_breaks, 0);
    if (!ocba_answer_is_contested(selector))
        return log_meets;
    for (size_t place = asked->top; place-- > 0 && log_beats < log_meets;) {
        size_t rival = selector->threats->answer.selected[place];
        ocba_claim claim = ocba_claim_no_worse(selector, rival, design);
        log_beats = ocba_log_sum(log_beats, log_chance_false(risk, claim));
    }
    return fmin(log_beats, log_meets);
}

ocba_exposure ocba_exposure_of(const ocba_risk *risk, size_t design)
{
    ocba_selector *selector = risk->selector;
    bool selected = selector->threats->answer.ranks[design].selected;
    ocba_exposure exposure = {.selected = selected, .log_fixed = -INFINITY};
    if (!ocba_is_candidate(selector, design) ||
        (!selected && ocba_is_known_to_lose(selector, design)))
        return exposure;
    if (risk->form == OCBA_RISK_BOUND) {
        exposure.log_fixed = log_threat_bound(risk, design, selected);
        return exposure;
    }

    double tolerances = selected ? 1 : -1;
    exposure.log_fixed = selected ? -INFINITY : 0;
    for (size_t output = 0; output < selector->asked.output_count; output++) {
        if (output == risk->output || !ocba_is_needed(selector, output))
            continue;
        double origin = ocba_origin_near(selector, design, output);
        ocba_range range = ocba_fixed_range(selector, output, tolerances, origin);
        ocba_distribution mean =
            ocba_mean_posterior(selector, design, output, &risk->view->pools[output], origin);
        if (selected)
            exposure.log_fixed =
                ocba_log_either(exposure.log_fixed, ocba_log_outside(&mean, range.low, range.high));
        else
            exposure.log_fixed += ocba_log_between(&mean, range.low, range.high);
    }
    if (risk->pivot_count == 0)
        return exposure;

    ocba_range range = ocba_fixed_range(selector, risk->output, tolerances, risk->origin);
    exposure.moves = true;
    exposure.mean = measured_mean(risk, design);
    exposure.low = risk->sign > 0 ? range.low : -range.high;
    exposure.high = risk->sign > 0 ? range.high : -range.low;
    exposure.step = selector->indifference;
    if (risk->relative)
        exposure.step = risk->sign * risk->relative->bound - tolerances * risk->relative->tolerance;
    return exposure;
}

double ocba_log_threat(const ocba_risk *risk, const ocba_exposure *exposure, double pivot)
{
    if (!exposure->moves)
        return exposure->log_fixed;
    double low = fmax(exposure->low, pivot + exposure->step);
    if (!exposure->selected)
        return exposure->log_fixed + ocba_log_between(&exposure->mean, low, exposure->high);
    if (risk->form == OCBA_RISK_OVER_ANSWER) /* a bound on the objective is one on the pivot */
        return pivot < exposure->low || pivot > exposure->high ? 0 : exposure->log_fixed;
    return ocba_log_either(exposure->log_fixed,
                           ocba_log_outside(&exposure->mean, low, exposure->high));
}

/* ---- All designs ---- */

typedef struct {
    const ocba_risk *risk;
    ocba_exposure *exposures;
    size_t count;
} integrand;

static double log_risk_given(void *context, double log_odds)
{
    const integrand *all = context;
    const ocba_risk *risk = all->risk;
    double pivot = ocba_quantile_of_least(risk->pivots, risk->pivot_count, log_odds);
    double log_risk = -INFINITY;
    for (size_t i = 0; i < all->count && log_risk < CERTAIN; i++) {
        const ocba_exposure *exposure = &all->exposures[i];
        /* A design that hardly meets the other constraints cannot matter, whatever the pivot. */
        if (!exposure->selected && exposure->log_fixed < log_risk - 30)
            continue;
        log_risk = ocba_log_either(log_risk, ocba_log_threat(risk, exposure, pivot));
    }
    return log_risk;
}

static double log_risk_without_pivot(const ocba_risk *risk)
{
    double log_risk = -INFINITY;
    for (size_t i = 0; i < risk->selector->k && log_risk < CERTAIN; i++) {
        double log_threat = ocba_exposure_of(risk, i).log_fixed;
        log_risk = risk->form == OCBA_RISK_BOUND ? ocba_log_sum(log_risk, log_threat)
                                                 : ocba_log_either(log_risk, log_threat);
    }
    return fmin(log_risk, 0);
}

double ocba_log_risk(const ocba_risk *risk)
{
    size_t k = risk->selector->k;
    risk->selector->work += k;
    if (risk->pivot_count == 0)
        return log_risk_without_pivot(risk);
    integrand all = {risk, malloc(k * sizeof *all.exposures)};
    if (!all.exposures)
        return NAN;
    for (size_t i = 0; i < k; i++) {
        all.exposures[all.count] = ocba_exposure_of(risk, i);
        const ocba_exposure *exposure = &all.exposures[all.count];
        all.count += exposure->selected || exposure->log_fixed > -INFINITY;
    }
    double log_risk = ocba_log_expectation(log_risk_given, &all);
    free(all.exposures);
    return log_risk;
}
