/* From a design's data to the figures that rules, stops and the PCS use. */
#include "model/beliefs.h"

#include "selector/selector.h"

#include <float.h>

ocba_mean ocba_signed_mean(const ocba_selector *selector, double origin, double offset, double sd)
{
    double sign = selector->goal == OCBA_MIN ? -1 : 1;
    return ocba_mean_of(sign * origin, sign * offset, sd);
}

static double at_least(double x, double floor)
{
    return x > floor ? x : floor;
}

ocba_mean ocba_sample_mean(const ocba_selector *selector, const ocba_design *design)
{
    ocba_stats stats = design->stats;
    double n = (double)stats.n;
    return ocba_signed_mean(selector, stats.origin, stats.sum / n, sqrt(stats.squares / n));
}

double ocba_variance(ocba_selector *selector, const ocba_design *design)
{
    if (!design->constant)
        return design->variance;
    return at_least(ocba_pooled_variance(selector) / (double)design->stats.n, design->variance);
}

double ocba_guarded_variance(ocba_selector *selector, const ocba_design *design)
{
    double variance = ocba_variance(selector, design);
    if (!ocba_is_guarded(selector))
        return variance;
    return ocba_guard_widen(variance, ocba_pooled_variance(selector), (double)design->stats.n,
                            selector->guard_reach);
}

double ocba_scale_with(const ocba_design *design, double variance, double extra)
{
    double n = (double)design->stats.n, a = design->prior.a + n / 2;
    double lambda = design->prior.lambda + n + extra;
    /* b / (a lambda), in factors that neither overflow nor vanish. */
    return sqrt(variance) * sqrt(at_least(a - 1, DBL_EPSILON) / a) / sqrt(lambda);
}

double ocba_scale(ocba_selector *selector, const ocba_design *design, double extra)
{
    return ocba_scale_with(design, ocba_guarded_variance(selector, design), extra);
}

size_t ocba_beliefs(ocba_selector *selector, ocba_belief *beliefs)
{
    size_t leader = ocba_leader(selector);
    for (size_t i = 0; i < selector->k; i++) {
        const ocba_design *design = &selector->designs[i];
        ocba_belief belief = {.centre = NAN,
                              .scale = ocba_scale(selector, design, 0),
                              .variance = ocba_variance(selector, design),
                              .compared = ocba_is_compared(selector, design),
                              .constant = design->constant};
        belief.dof = isnan(belief.variance) ? NAN : ocba_dof(design);
        if (leader != OCBA_NONE)
            belief.centre = ocba_lead(design->mean, selector->designs[leader].mean);
        if (belief.compared && belief.centre > 0) /* a chain of near ties */
            belief.centre = 0;
        beliefs[i] = belief;
    }
    return leader;
}
