/* Small studies for the selector's tests. */
#ifndef UNIT_SUPPORT_STUDIES_H
#define UNIT_SUPPORT_STUDIES_H

#include "math/random.h"
#include "ocba.h"

typedef struct {
    int64_t n;
    double mean, variance;
} study_summary;

/* Goal max. */
ocba_selector *study_of(size_t k, const study_summary *designs);
void study_observe_all(ocba_selector *selector, size_t design, size_t count, const double *values);
/* A new selector with the same settings and data, as the daemon makes after a restart. */
ocba_selector *study_rebuilt(const ocba_selector *selector);

/* Normal outcomes, rounded to `step` if that is not 0. */
typedef struct {
    size_t k;
    double *means, *sds;
    double step;
    ocba_random random;
} study_truth;

/* Standard normal means, and standard deviations around 1. */
study_truth study_truth_new(size_t k, double step, uint64_t seed);
void study_truth_free(study_truth *truth);
double study_draw(study_truth *truth, size_t design);
/* Picks and observes, one at a time. */
void study_run(ocba_selector *selector, study_truth *truth, size_t steps);

#endif
