/* The terms of the strain on a prior, and their sum for priors that each design has of its own. */
#include "model/strain.h"

#include "selector/selector.h"

static void add_term(ocba_prior_strain *strain, size_t design, double term)
{
    if (strain->terms == 0 || term > strain->largest) {
        strain->largest = term;
        strain->design = design;
    }
    strain->terms++;
    strain->total += term;
}

/* The square of the normal deviate with the same tail (Wallace, 1959). */
void ocba_strain_add_mean(ocba_prior_strain *strain, size_t design, double t_squared, double dof)
{
    add_term(strain, design, (dof - 0.5) * log1p(t_squared / dof));
}

/* The prior is worth 2a values with a variance of b/a. This is the likelihood-ratio statistic for
 * those and the design's values having one variance, as in Bartlett's test. */
void ocba_strain_add_variance(ocba_prior_strain *strain, size_t design, ocba_stats stats, double a,
                              double b)
{
    if (stats.n < 2)
        return;
    double dof = (double)stats.n - 1, seen = stats.squares / dof, expected = b / a;
    double pooled = (stats.squares + 2 * b) / (dof + 2 * a);
    /* The first log is written to keep its digits where a is huge. */
    double term =
        2 * a * log1p((seen / expected - 1) * dof / (dof + 2 * a)) + dof * log(pooled / seen);
    add_term(strain, design, seen > expected ? term : 0);
}

static void add_own_mean(ocba_prior_strain *strain, size_t design, ocba_stats stats,
                         ocba_prior prior)
{
    double n = (double)stats.n, dof = n - 1 + (prior.b > 0 ? 2 * prior.a : 0);
    double squares = stats.squares + 2 * prior.b;
    if (dof < 1 || !(squares > 0))
        return;
    double miss = (stats.origin - prior.mean) + stats.sum / n;
    double miss_variance = squares / dof * (1 / n + 1 / prior.lambda);
    ocba_strain_add_mean(strain, design, miss / miss_variance * miss, dof);
}

ocba_prior_strain ocba_own_priors_strain(ocba_selector *selector)
{
    ocba_prior_strain strain = {0};
    for (size_t i = 0; i < selector->k; i++) {
        const ocba_design *design = &selector->designs[i];
        if (!ocba_is_compared(selector, design) || design->stats.n == 0)
            continue;
        if (design->prior.lambda > 0)
            add_own_mean(&strain, i, design->stats, design->prior);
        if (design->prior.b > 0)
            ocba_strain_add_variance(&strain, i, design->stats, design->prior.a, design->prior.b);
    }
    return strain;
}
