/* What one design's data say of the mean of one output. Means here have the user's sign. */
#ifndef OCBA_MODEL_OUTPUTS_READING_H
#define OCBA_MODEL_OUTPUTS_READING_H

#include "math/distribution.h"
#include "model/outputs/outputs.h"

/* Figures are NaN until the data define them. */
typedef struct {
    size_t design;
    ocba_mean mean;
    double variance; /* of one value, with what it borrows from the pool */
    double n;        /* values observed */
    double count;    /* the values that a rate is to credit it with; n at first */
} ocba_reading;

/* What a mean is multiplied by, so that higher is better. */
static inline double ocba_goal_sign(const ocba_selector *selector)
{
    return selector->goal == OCBA_MIN ? -1 : 1;
}

/* a - b, still in two parts. */
static inline ocba_mean ocba_mean_less(ocba_mean a, ocba_mean b)
{
    return (ocba_mean){a.origin - b.origin, a.offset - b.offset, a.slack + b.slack};
}

/* The confidence stops go by the values alone, and all else by the posterior. */
typedef enum { OCBA_WITH_PRIOR, OCBA_VALUES_ALONE } ocba_source;

/* A `pool` of NULL lends nothing, so a constant design then has a variance of about 0. */
ocba_reading ocba_read(const ocba_selector *selector, size_t design, size_t output,
                       const ocba_pool *pool, ocba_source source);

/* A point near the design's mean, from which means can be measured without losing digits. */
double ocba_origin_near(const ocba_selector *selector, size_t design, size_t output);
/* The posterior of the design's mean less `origin`, which is ocba_origin_near some design. Its
 * scale is NaN until the data define it. */
ocba_distribution ocba_mean_posterior(const ocba_selector *selector, size_t design, size_t output,
                                      const ocba_pool *pool, double origin);

#endif
