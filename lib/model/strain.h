/* How far the data strain a prior. The strain is a sum of terms, each of which would be about
 * chi-squared with one degree of freedom if the prior were true. */
#ifndef OCBA_MODEL_STRAIN_H
#define OCBA_MODEL_STRAIN_H

#include "ocba.h"

/* Zeroed, it has no terms. */
typedef struct {
    double terms, total;
    double largest; /* of the terms */
    size_t design;  /* whose term that is */
} ocba_prior_strain;

/* Adds the term of a design whose mean misses its prediction by `t_squared`, in a Student's t with
 * `dof` degrees of freedom, which must be at least 1. */
void ocba_strain_add_mean(ocba_prior_strain *strain, size_t design, double t_squared, double dof);
/* Adds the term of a design's variance, whose prior is inverse-gamma(a, b) with b > 0. Only values
 * that vary more than the prior allows are a strain, since only they make the PCS too high. */
void ocba_strain_add_variance(ocba_prior_strain *strain, size_t design, ocba_stats stats, double a,
                              double b);

/* The strain on the compared designs' own priors. */
ocba_prior_strain ocba_own_priors_strain(ocba_selector *selector);

#endif
