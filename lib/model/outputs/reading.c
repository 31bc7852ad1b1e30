/* The two models of an output. A number is normal, as in the paper. A binary output has Jeffreys'
 * prior, so that s ones in n values give the posterior Beta(s + 1/2, n - s + 1/2). */
#include "model/outputs/reading.h"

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

/* The design as the normal model would hold it, if this were its only output. */
static ocba_design as_normal(const ocba_selector *selector, size_t design, size_t output,
                             ocba_source source)
{
    bool has_prior = source == OCBA_WITH_PRIOR && output == selector->asked.objective;
    ocba_design normal;
    normal.stats = ocba_sums_of(selector, design, output)->stats;
    normal.prior = has_prior ? selector->designs[design].prior : OCBA_DEFAULT_PRIOR;
    ocba_update_posterior(selector, &normal);
    return normal;
}

static ocba_reading read_number(const ocba_selector *selector, const ocba_design *normal,
                                const ocba_pool *pool)
{
    double sign = selector->goal == OCBA_MIN ? -1 : 1, n = (double)normal->stats.n;
    double variance = normal->variance;
    if (pool && normal->constant && pool->variance / n > variance)
        variance = pool->variance / n;
    if (pool && pool->reach > 0)
        variance = ocba_guard_widen(variance, pool->variance, n, pool->reach);
    ocba_mean mean = {sign * normal->mean.origin, sign * normal->mean.offset, normal->mean.slack};
    return (ocba_reading){.mean = mean, .variance = variance};
}

ocba_reading ocba_read(const ocba_selector *selector, size_t design, size_t output,
                       const ocba_pool *pool, ocba_source source)
{
    const ocba_stats *stats = &ocba_sums_of(selector, design, output)->stats;
    ocba_reading reading;
    if (ocba_is_binary(selector, output)) {
        reading = read_binary(stats);
    } else {
        ocba_design normal = as_normal(selector, design, output, source);
        reading = read_number(selector, &normal, pool);
    }
    reading.design = design;
    reading.n = reading.count = (double)stats->n;
    return reading;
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
