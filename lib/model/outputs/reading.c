/* The two models of an output. A number is normal, as in the paper. A binary output has Jeffreys'
 * prior, so that s ones in n values give the posterior Beta(s + 1/2, n - s + 1/2). */
#include "model/outputs/reading.h"

#include "model/stats.h"

#include <float.h>

static double ones_in(const ocba_stats *stats)
{
    double n = (double)stats->n, ones = stats->origin * n + stats->sum;
    double whole = round(ones);
    /* A summary's mean times its n is whole but for rounding, which would part equal designs. */
    if (fabs(ones - whole) < 1e-9 * n)
        ones = whole;
    return fmin(fmax(ones, 0), n);
}

static ocba_reading read_binary(const ocba_stats *stats)
{
    double n = (double)stats->n, p = n > 0 ? (ones_in(stats) + 0.5) / (n + 1) : NAN;
    return (ocba_reading){.mean = {.origin = p}, .variance = p * (1 - p)};
}

static bool uses_prior(const ocba_selector *selector, size_t design, size_t output,
                       ocba_source source)
{
    return source == OCBA_WITH_PRIOR && output == selector->asked.objective &&
           !ocba_prior_is_default(selector->designs[design].prior);
}

/* The design as the normal model would hold it, if this were its only output. */
static ocba_design as_normal(const ocba_selector *selector, size_t design, size_t output,
                             ocba_source source)
{
    bool has_prior = uses_prior(selector, design, output, source);
    ocba_design normal;
    normal.stats = ocba_sums_of(selector, design, output)->stats;
    normal.prior = has_prior ? selector->designs[design].prior : OCBA_DEFAULT_PRIOR;
    ocba_update_posterior(selector, &normal);
    return normal;
}

static double with_pool(double variance, bool constant, double n, const ocba_pool *pool)
{
    if (pool && constant && pool->variance / n > variance)
        variance = pool->variance / n;
    if (pool && pool->reach > 0)
        variance = ocba_guard_widen(variance, pool->variance, n, pool->reach);
    return variance;
}

static ocba_mean in_users_sign(const ocba_selector *selector, ocba_mean mean)
{
    return selector->goal == OCBA_MIN ? (ocba_mean){-mean.origin, -mean.offset, mean.slack} : mean;
}

static ocba_reading read_number(const ocba_selector *selector, const ocba_design *normal,
                                const ocba_pool *pool)
{
    double n = (double)normal->stats.n;
    return (ocba_reading){.mean = in_users_sign(selector, normal->mean),
                          .variance = with_pool(normal->variance, normal->constant, n, pool)};
}

ocba_reading ocba_read(const ocba_selector *selector, size_t design, size_t output,
                       const ocba_pool *pool, ocba_source source)
{
    const ocba_stats *stats = &ocba_sums_of(selector, design, output)->stats;
    double n = (double)stats->n;
    ocba_reading reading;
    if (ocba_is_binary(selector, output)) {
        reading = read_binary(stats);
    } else if (stats->n >= 2 && !uses_prior(selector, design, output, source)) {
        /* What the general case gives without a prior. A rule spends most of its time here. */
        double variance = stats->squares / (n - 1), sd = sqrt(stats->squares / n);
        reading.mean = ocba_mean_of(stats->origin, stats->sum / n, sd);
        reading.variance =
            with_pool(variance > DBL_MIN ? variance : DBL_MIN, stats->squares == 0, n, pool);
    } else {
        ocba_design normal = as_normal(selector, design, output, source);
        reading = read_number(selector, &normal, pool);
    }
    return (ocba_reading){design, reading.mean, reading.variance, n, n};
}

double ocba_origin_near(const ocba_selector *selector, size_t design, size_t output)
{
    const ocba_stats *stats = &ocba_sums_of(selector, design, output)->stats;
    return ocba_is_binary(selector, output) || stats->n == 0 ? 0 : stats->origin;
}

ocba_distribution ocba_mean_posterior(const ocba_selector *selector, size_t design, size_t output,
                                      const ocba_pool *pool, double origin)
{
    if (ocba_is_binary(selector, output)) {
        const ocba_stats *stats = &ocba_sums_of(selector, design, output)->stats;
        double ones = ones_in(stats), n = (double)stats->n;
        return n > 0 ? ocba_beta(ones + 0.5, n - ones + 0.5) : ocba_student(NAN, NAN, NAN);
    }
    ocba_design normal = as_normal(selector, design, output, OCBA_WITH_PRIOR);
    ocba_reading reading = read_number(selector, &normal, pool);
    return ocba_student((reading.mean.origin - origin) + reading.mean.offset,
                        ocba_scale_with(&normal, reading.variance, 0), ocba_dof(&normal));
}
