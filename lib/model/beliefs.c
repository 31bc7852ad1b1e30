/* From a design's data to the figures that rules, stops and the PCS use. */
#include "model/beliefs.h"

#include "model/stats.h"
#include "selector/selector.h"

#include <float.h>

/* Means closer than this many standard deviations tie. It is some hundreds of roundings, so the
 * order in which values came cannot part two equal means. */
#define TIE_SLACK 0x1p-44

static ocba_mean signed_mean(const ocba_selector *selector, double origin, double offset, double sd)
{
    double sign = selector->goal == OCBA_MIN ? -1 : 1;
    return (ocba_mean){sign * origin, sign * offset, TIE_SLACK * (fabs(offset) + sd)};
}

static double at_least(double x, double floor)
{
    return x > floor ? x : floor;
}

ocba_mean ocba_sample_mean(const ocba_selector *selector, const ocba_design *design)
{
    ocba_stats stats = design->stats;
    double n = (double)stats.n;
    return signed_mean(selector, stats.origin, stats.sum / n, sqrt(stats.squares / n));
}

void ocba_update_posterior(const ocba_selector *selector, ocba_design *design)
{
    ocba_stats stats = design->stats;
    ocba_prior posterior = design->prior;
    if (stats.n > 0) {
        posterior = ocba_posterior_from_origin(design->prior, stats);
        double sd = sqrt(stats.squares / (double)stats.n);
        design->mean = signed_mean(selector, stats.origin, posterior.mean, sd);
    } else {
        design->mean = signed_mean(selector, posterior.lambda > 0 ? posterior.mean : NAN, 0, 0);
    }
    design->constant = stats.n >= 2 && stats.squares == 0 && design->prior.b == 0;
    design->variance = NAN;
    if (posterior.lambda > 0 && (stats.n >= 2 || (posterior.a > 1 && design->prior.b > 0))) {
        double variance = posterior.b / at_least(posterior.a - 1, DBL_EPSILON);
        design->variance = at_least(variance, DBL_MIN);
    }
}

void ocba_refresh_posteriors(ocba_selector *selector)
{
    if (!selector->posteriors_stale)
        return;
    ocba_stats stats[OCBA_MAX_CORRELATED] = {0};
    double means[OCBA_MAX_CORRELATED], variances[OCBA_MAX_CORRELATED];
    size_t k = selector->k;
    for (size_t i = 0; i < k; i++)
        stats[i] = selector->designs[i].stats;
    ocba_correlated_approximate(selector->correlated, stats, means, variances);
    for (size_t i = 0; i < k; i++) {
        double variance = isfinite(variances[i]) ? at_least(variances[i], DBL_MIN) : NAN;
        double sd = isnan(variance) ? 0 : sqrt(variance);
        selector->designs[i].mean = signed_mean(selector, means[i], 0, sd);
        selector->designs[i].variance = variance;
    }
    selector->posteriors_stale = false;
    ocba_standings_forget(&selector->standings);
    ocba_rivals_forget(selector->rivals);
}

double ocba_variance(ocba_selector *selector, const ocba_design *design)
{
    if (!design->constant)
        return design->variance;
    return at_least(ocba_pooled_variance(selector) / (double)design->stats.n, design->variance);
}

double ocba_scale(ocba_selector *selector, const ocba_design *design, double extra)
{
    double n = (double)design->stats.n, a = design->prior.a + n / 2;
    double lambda = design->prior.lambda + n + extra;
    /* b / (a lambda), in factors that neither overflow nor vanish. */
    return sqrt(ocba_variance(selector, design)) * sqrt(at_least(a - 1, DBL_EPSILON) / a) /
           sqrt(lambda);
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
