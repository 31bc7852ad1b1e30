/* The test for skew that turns the guard on. docs/method.md describes it. */
#include "model/guard.h"

#include "model/sums.h"

#include <math.h>

/* With fewer values, the sample skewness says next to nothing. */
#define FEWEST_VALUES 5
/* Terms are cut to multiples of 1/GRAIN, which doubles add exactly up to 2^53 / GRAIN. */
#define GRAIN 1024
/* A design counts as having at most this skewness, and at most these values, so that its terms
 * stay far inside that range. */
#define MOST_SKEWNESS 30
#define MOST_VALUES 1e9
/* In standard errors. It is high because the test is made again after every value. */
#define CLEAR 4
/* A skewness under this does no harm, however surely it is known. Sampling a design until its mean
 * drops also skews its values a little, which a million designs together would show. */
#define HARMLESS 0.2

static double to_grain(double term)
{
    return (double)(int64_t)(term * GRAIN) / GRAIN;
}

void ocba_skew_count(ocba_skew_totals *totals, const ocba_sums *sums, int sign)
{
    if (sums->stats.squares == 0) {
        totals->flat += sums->stats.n >= 3 ? sign : 0;
        return;
    }
    if (sums->singles < FEWEST_VALUES)
        return;
    double n = sums->singles < (int64_t)MOST_VALUES ? (double)sums->singles : MOST_VALUES;
    double g = ocba_sums_skewness(sums);
    if (fabs(g) > MOST_SKEWNESS)
        g = copysign(MOST_SKEWNESS, g);
    /* The variance of g under normality is exact (Fisher, 1930). */
    double weight = (n + 1) * (n + 3) / (6 * (n - 2));
    totals->designs += sign;
    totals->weight += sign * to_grain(weight);
    totals->first += sign * to_grain(weight * g);
    totals->second += sign * to_grain(weight * g * g);
}

/* The weighted mean of g is first / weight, and its standard error is 1 / sqrt(weight). */
static bool skewed_alike(const ocba_skew_totals *totals)
{
    return totals->first * totals->first > CLEAR * CLEAR * totals->weight &&
           fabs(totals->first) > HARMLESS * totals->weight;
}

/* Catches one skewed design among many, and skews of opposite signs. Under normality `second` is
 * about chi-squared, with a degree of freedom for each design but a longer tail. The limit lies
 * over 6 standard deviations out for any number of designs. */
static bool skewed_apart(const ocba_skew_totals *totals)
{
    return totals->second > 1.5 * totals->designs + 40 &&
           totals->second > HARMLESS * HARMLESS * totals->weight;
}

bool ocba_skew_is_clear(const ocba_skew_totals *totals)
{
    return skewed_alike(totals) || skewed_apart(totals);
}
