/* One output's running sums, with the third moment and the extremes that the checks need. */
#include "model/sums.h"

#include "model/stats.h"

#include <math.h>

bool ocba_sums_valid(ocba_sums sums)
{
    if (!ocba_stats_valid(sums.stats) || sums.singles < 0 || sums.singles > sums.stats.n)
        return false;
    return fabs(sums.skew) <= 1 && sums.least <= sums.greatest && sums.least >= -OCBA_MAX_VALUE &&
           sums.greatest <= OCBA_MAX_VALUE;
}

/* The skew once a group of values, taken as symmetric, has joined those `before`. This is the
 * pairwise update of the third central moment (Chan, Golub and LeVeque; Pebay, 2008), with every
 * term in units of the new root sum of squares, since the cube of a value can overflow. */
static double merged_skew(const ocba_sums *before, ocba_stats after, double group_mean,
                          double group_squares)
{
    if (before->stats.n == 0 || !(after.squares > 0))
        return 0;
    double n = (double)after.n, old_n = (double)before->stats.n, new_n = n - old_n;
    double step = (group_mean - before->stats.origin) - before->stats.sum / old_n;
    double shift = step / sqrt(after.squares);
    double old_part = before->stats.squares / after.squares;
    double new_part = group_squares / after.squares;
    double skew = before->skew * old_part * sqrt(old_part) +
                  shift / n *
                      (shift * shift * old_n * new_n * (old_n - new_n) / n +
                       3 * (old_n * new_part - new_n * old_part));
    return skew > 1 ? 1 : (skew < -1 ? -1 : skew); /* only rounding can take it outside */
}

ocba_status ocba_sums_add(ocba_sums *sums, double value)
{
    ocba_stats stats = sums->stats;
    ocba_status status = ocba_stats_add(&stats, value);
    if (status != OCBA_OK)
        return status;
    sums->skew = merged_skew(sums, stats, value, 0);
    sums->stats = stats;
    if (sums->singles == 0 || value < sums->least)
        sums->least = value;
    if (sums->singles == 0 || value > sums->greatest)
        sums->greatest = value;
    sums->singles++;
    return OCBA_OK;
}

ocba_status ocba_sums_add_summary(ocba_sums *sums, int64_t n, double mean, double variance)
{
    if (n == 1)
        return ocba_sums_add(sums, mean);
    ocba_stats stats = sums->stats;
    ocba_status status = ocba_stats_add_summary(&stats, n, mean, variance);
    if (status != OCBA_OK)
        return status;
    sums->skew = merged_skew(sums, stats, mean, variance * (double)(n - 1));
    sums->stats = stats;
    return OCBA_OK;
}

double ocba_sums_skewness(const ocba_sums *sums)
{
    /* A summary adds to the squares but next to nothing to the cubes, so the cubes are averaged
     * over the single values alone. */
    double n = (double)sums->stats.n;
    return sums->skew * sqrt(n) * (n / (double)sums->singles);
}
