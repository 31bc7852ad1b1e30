/* The guard against outputs that are not normal.
 *
 * A run of zeros, or a short sample from a long tail, has a small variance and so looks certain.
 * While the data say that this may be happening, each small variance is widened towards the pooled
 * one, by less the more values it rests on. These functions are pure, and serve any output. */
#ifndef OCBA_MODEL_GUARD_H
#define OCBA_MODEL_GUARD_H

#include "ocba.h"

/* The evidence of skew in one output, summed over designs. With g a design's sample skewness, its
 * weight w is 1 over the variance that g would have if the values were normal. Zeroed, it holds no
 * design. */
typedef struct {
    double designs; /* those with values enough to have a weight */
    double weight;  /* the sum of w */
    double first;   /* of w g */
    double second;  /* of w g^2 */
    double flat;    /* designs whose values, three or more, are all equal */
} ocba_skew_totals;

/* Adds a design's sums to the totals, or with a sign of -1 takes them out. Every term is a multiple
 * of a power of two, so no rounding is left behind and the order does not matter. */
void ocba_skew_count(ocba_skew_totals *totals, const ocba_sums *sums, int sign);
/* Whether the designs are skewed beyond chance, together or each in its own way. Normal values
 * pass for skewed in about one study in a thousand. */
bool ocba_skew_is_clear(const ocba_skew_totals *totals);

/* The guard's reach: the number of values at which a design's variance is moved half way to the
 * pooled one. It is 0 while the guard is off, and changes seldom. */
double ocba_guard_reach(const ocba_skew_totals *totals);

/* The part of the way to the pooled variance that a design with n > 0 values is moved. */
static inline double ocba_guard_pull(double n, double reach)
{
    return reach / (reach + n);
}

/* The widened variance of a design with n > 0 values. One above the pooled variance stays as it is,
 * as does any at a reach of 0. */
static inline double ocba_guard_widen(double variance, double pooled, double n, double reach)
{
    return variance < pooled ? variance + (pooled - variance) * ocba_guard_pull(n, reach)
                             : variance;
}

#endif
