/* The correlated model, as a selector sees it. One value moves every design's posterior, so they
 * are all found again together, and only when one is needed. */
#include "model/correlated/sampled_verdict.h"
#include "selector/selector.h"

#include <float.h>

static void design_changed(ocba_selector *selector, size_t design)
{
    (void)design;
    selector->posteriors_stale = true;
}

static void gather_stats(const ocba_selector *selector, ocba_stats *stats)
{
    for (size_t i = 0; i < selector->k; i++)
        stats[i] = selector->designs[i].stats;
}

static void refresh(ocba_selector *selector)
{
    ocba_stats stats[OCBA_MAX_CORRELATED] = {0};
    double means[OCBA_MAX_CORRELATED], variances[OCBA_MAX_CORRELATED];
    size_t k = selector->k;
    gather_stats(selector, stats);
    ocba_correlated_approximate(selector->correlated, stats, means, variances);
    for (size_t i = 0; i < k; i++) {
        double variance = isfinite(variances[i]) ? fmax(variances[i], DBL_MIN) : NAN;
        double sd = isnan(variance) ? 0 : sqrt(variance);
        selector->designs[i].mean = ocba_signed_mean(selector, means[i], 0, sd);
        selector->designs[i].variance = variance;
    }
    ocba_forget_caches(selector);
}

static ocba_status assess(ocba_selector *selector, ocba_belief *beliefs, ocba_verdict *verdict,
                          ocba_estimate *estimates)
{
    ocba_stats stats[OCBA_MAX_CORRELATED] = {0};
    gather_stats(selector, stats);
    for (size_t i = 0; i < selector->k; i++)
        beliefs[i] = (ocba_belief){.compared = ocba_is_compared(selector, &selector->designs[i])};
    ocba_verdict_inputs inputs = {stats, selector->goal, selector->indifference,
                                  selector->correlated_seed};
    return ocba_sampled_verdict(selector->correlated, &inputs, beliefs, verdict, estimates);
}

static ocba_prior_strain prior_strain(ocba_selector *selector)
{
    ocba_stats stats[OCBA_MAX_CORRELATED] = {0};
    gather_stats(selector, stats);
    return ocba_correlated_strain(selector->correlated, stats);
}

static void free_prior(ocba_selector *selector)
{
    ocba_correlated_free(selector->correlated);
    selector->correlated = NULL;
}

static const ocba_model CORRELATED_MODEL = {
    .refuses = OCBA_FEATURE_ADDED_DESIGNS | OCBA_FEATURE_OWN_PRIORS | OCBA_FEATURE_STOPS |
               OCBA_FEATURE_RULE_EI | OCBA_FEATURE_GUARD,
    .design_changed = design_changed,
    .refresh = refresh,
    .assess = assess,
    .prior_strain = prior_strain,
    .free = free_prior,
};

ocba_status ocba_set_correlated_prior(ocba_selector *selector, const ocba_correlated_prior *prior)
{
    if (!prior || selector->k > OCBA_MAX_CORRELATED)
        return OCBA_INVALID;
    if (ocba_refuses(selector, OCBA_FEATURE_CORRELATED_PRIOR) ||
        (ocba_features_in_use(selector) & CORRELATED_MODEL.refuses))
        return OCBA_UNSUPPORTED;
    ocba_correlated *correlated = NULL;
    ocba_status status = ocba_correlated_new(selector->k, prior, &correlated);
    if (status != OCBA_OK)
        return status;
    free_prior(selector);
    selector->model = &CORRELATED_MODEL;
    selector->correlated = correlated;
    selector->correlated_seed = prior->seed;
    selector->posteriors_stale = true;
    /* This prior gives every design a variance, so none needs a stand-in. */
    for (size_t i = 0; i < selector->k; i++)
        selector->designs[i].constant = false;
    ocba_recount(selector);
    return OCBA_OK;
}
