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
#define MOST_SKEWNESS 100
#define MOST_VALUES 1e9
/* In standard errors. It is high because the test is made again after every value. */
#define CLEAR 4
/* A skewness under this does no harm, however surely it is known. Sampling a design until its mean
 * drops also skews its values a little, which a million designs together would show. */
#define HARMLESS 0.2
/* A sample's variance can be trusted only once it has met the tail, and an event that has a chance
 * of p gives a skewness of about 1/sqrt(p). So the reach grows with the squared skewness: it is the
 * number of values that would hold this many such events, but at least LEAST_REACH. */
#define TAIL_EVENTS 8
#define LEAST_REACH 50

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

double ocba_guard_reach(const ocba_skew_totals *totals)
{
    if (totals->flat == 0 && !ocba_skew_is_clear(totals))
        return 0;
    /* It goes by doublings, since every change makes each design's score stale. */
    double reach = LEAST_REACH;
    while (2 * reach * totals->weight < TAIL_EVENTS * totals->second)
        reach *= 2;
    return reach;
}
