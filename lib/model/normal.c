/* The normal model: each design's values are normal with a mean and a variance of their own, so
 * its posterior follows from its own prior and data alone. */
#include "model/stats.h"
#include "selector/selector.h"

#include <float.h>

static double at_least(double x, double floor)
{
    return x > floor ? x : floor;
}

void ocba_update_posterior(const ocba_selector *selector, ocba_design *design)
{
    ocba_stats stats = design->stats;
    ocba_prior posterior = design->prior;
    if (stats.n > 0) {
        posterior = ocba_posterior_from_origin(design->prior, stats);
        double sd = sqrt(stats.squares / (double)stats.n);
        design->mean = ocba_signed_mean(selector, stats.origin, posterior.mean, sd);
    } else {
        double mean = posterior.lambda > 0 ? posterior.mean : NAN;
        design->mean = ocba_signed_mean(selector, mean, 0, 0);
    }
    design->constant = stats.n >= 2 && stats.squares == 0 && design->prior.b == 0;

    bool has_mean = posterior.lambda > 0;
    bool prior_gives_variance = posterior.a > 1 && design->prior.b > 0;
    design->variance = NAN;
    if (has_mean && (stats.n >= 2 || prior_gives_variance)) {
        double variance = posterior.b / at_least(posterior.a - 1, DBL_EPSILON);
        design->variance = at_least(variance, DBL_MIN);
    }
}

static void design_changed(ocba_selector *selector, size_t index)
{
    ocba_design *design = &selector->designs[index];
    ocba_mean before = design->mean;
    ocba_update_posterior(selector, design);
    if (design->mean.origin != before.origin || design->mean.offset != before.offset)
        selector->standings.stand_in = NAN;
}

const ocba_model ocba_normal_model = {
    .design_changed = design_changed,
    .assess = ocba_assess_independent,
    .prior_strain = ocba_own_priors_strain,
};
