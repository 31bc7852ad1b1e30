/* Selectors built from each design's count, mean and variance. A refusal aborts. */
#ifndef UNIT_SUPPORT_SUMMARIES_H
#define UNIT_SUPPORT_SUMMARIES_H

#include "ocba.h"

typedef struct {
    int64_t n; /* may be 0 */
    double mean, variance;
} summary;

void summaries_set(ocba_selector *selector, const summary *designs);
ocba_selector *summaries_selector(size_t k, ocba_goal goal, const summary *designs);
/* `estimates` may be NULL. */
ocba_verdict verdict_of(ocba_selector *selector, ocba_estimate *estimates);

/* A squared-exponential prior over designs at 0, 1, 2 and so on, with one mean for all. */
typedef struct {
    double mean, length, sd, a, b;
    uint64_t seed;
} line_prior;

void set_line_prior(ocba_selector *selector, line_prior line);

#endif
