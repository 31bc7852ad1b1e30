/* The check that the data do not contradict a prior on which the answer depends. */
#include "selector/selector.h"

/* In standard deviations of a normal: a fitting prior fails each test once in 500 studies. */
#define SIGNIFICANT 2.88
/* The data settle a pair by themselves once the leader is this many standard errors ahead. */
#define SETTLED 2

/* The approximation of Wilson and Hilferty (1931) to the quantile of chi-squared. */
static double chi_squared_limit(double dof)
{
    double spread = 2 / (9 * dof), root = 1 - spread + SIGNIFICANT * sqrt(spread);
    return dof * root * root * root;
}

/* The terms may be too large together, or one may be too large for the largest of so many. */
static bool is_contradicted(const ocba_prior_strain *strain)
{
    if (strain->terms == 0)
        return false;
    return strain->total > chi_squared_limit(strain->terms) ||
           strain->largest > chi_squared_limit(1) + 2 * log(strain->terms);
}

static bool has_values(const ocba_selector *selector, size_t design)
{
    return ocba_is_compared(selector, &selector->designs[design]) &&
           selector->designs[design].stats.n > 0;
}

static double sample_lead(const ocba_selector *selector, size_t a, size_t b)
{
    return ocba_lead(ocba_sample_mean(selector, &selector->designs[a]),
                     ocba_sample_mean(selector, &selector->designs[b]));
}

/* The squared standard error of a sample mean. It is NaN for a single value. */
static double noise_of(ocba_stats stats)
{
    return stats.squares / ((double)stats.n - 1) / (double)stats.n;
}

/* Whether the values would give this leader without the prior, and clearly. */
static bool values_agree(const ocba_selector *selector, size_t leader)
{
    if (!has_values(selector, leader))
        return false;
    for (size_t i = 0; i < selector->k; i++) {
        if (i == leader || !ocba_is_compared(selector, &selector->designs[i]))
            continue;
        if (!has_values(selector, i))
            return false;
        double se =
            sqrt(noise_of(selector->designs[i].stats) + noise_of(selector->designs[leader].stats));
        if (!(sample_lead(selector, leader, i) + selector->indifference > SETTLED * se))
            return false;
    }
    return true;
}

ocba_prior_conflict ocba_check_prior(ocba_selector *selector)
{
    ocba_prior_conflict conflict = {false, OCBA_NONE, OCBA_NONE};
    size_t leader = ocba_leader(selector);
    if (!selector->model->prior_strain || leader == OCBA_NONE)
        return conflict;
    ocba_prior_strain strain = selector->model->prior_strain(selector);
    if (!is_contradicted(&strain) || values_agree(selector, leader))
        return conflict;
    conflict.found = true;
    conflict.design = strain.design;
    for (size_t i = 0; i < selector->k; i++)
        if (has_values(selector, i) && (conflict.data_leader == OCBA_NONE ||
                                        sample_lead(selector, i, conflict.data_leader) > 0))
            conflict.data_leader = i;
    return conflict;
}
