/* One design's running sums, and its normal-inverse-gamma posterior. */
#include "model/stats.h"

#include <math.h>

/* The sample variance of two values at opposite ends of the range, with room for rounding. */
#define MAX_VARIANCE (4 * OCBA_MAX_VALUE * OCBA_MAX_VALUE)

static bool within(double x, double low, double high)
{
    return x >= low && x <= high; /* false for NaN */
}

static bool is_value(double x)
{
    return fabs(x) <= OCBA_MAX_VALUE;
}

bool ocba_stats_valid(ocba_stats stats)
{
    double n = (double)stats.n;
    return stats.n >= 0 && stats.n <= OCBA_MAX_COUNT && is_value(stats.origin) &&
           fabs(stats.sum) <= 4 * OCBA_MAX_VALUE * n &&
           within(stats.squares, 0, 2 * MAX_VARIANCE * n);
}

bool ocba_prior_valid(ocba_prior prior)
{
    return is_value(prior.mean) && within(prior.lambda, 0, OCBA_MAX_VALUE) && prior.a > 0 &&
           prior.a <= OCBA_MAX_VALUE && within(prior.b, 0, MAX_VARIANCE);
}

/* Chan, Golub and LeVeque's merge, which adds only terms that are not negative. */
static void merge(ocba_stats *stats, int64_t n, double mean, double squares)
{
    if (stats->n == 0) {
        *stats = (ocba_stats){n, mean, 0, squares};
        return;
    }
    double before = (double)stats->n, added = (double)n;
    double offset = mean - stats->origin;
    double step = offset - stats->sum / before;
    stats->squares += squares + step * step * (before * added / (before + added));
    stats->sum += offset * added;
    stats->n += n;
}

ocba_status ocba_stats_add(ocba_stats *stats, double value)
{
    if (!is_value(value) || stats->n >= OCBA_MAX_COUNT)
        return OCBA_INVALID;
    merge(stats, 1, value, 0);
    return OCBA_OK;
}

ocba_status ocba_stats_add_summary(ocba_stats *stats, int64_t n, double mean, double variance)
{
    if (n < 1 || n > OCBA_MAX_COUNT - stats->n || !is_value(mean))
        return OCBA_INVALID;
    if (n > 1 && !within(variance, 0, MAX_VARIANCE))
        return OCBA_INVALID;
    merge(stats, n, mean, n > 1 ? variance * (double)(n - 1) : 0);
    return OCBA_OK;
}

ocba_prior ocba_posterior_from_origin(ocba_prior prior, ocba_stats stats)
{
    double n = (double)stats.n;
    ocba_prior posterior = {stats.sum / n, prior.lambda + n, prior.a + n / 2,
                            prior.b + stats.squares / 2};
    if (prior.lambda > 0) {
        double pull = prior.lambda / posterior.lambda;
        double surprise = (prior.mean - stats.origin) - posterior.mean;
        posterior.mean += pull * surprise;
        posterior.b += pull * n * surprise * surprise / 2;
    }
    return posterior;
}

ocba_prior ocba_posterior(ocba_prior prior, ocba_stats stats)
{
    if (stats.n == 0)
        return prior;
    ocba_prior posterior = ocba_posterior_from_origin(prior, stats);
    posterior.mean += stats.origin;
    return posterior;
}
