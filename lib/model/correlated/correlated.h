/* The joint posterior under a correlated prior. Means here are in the user's unit and sign. */
#ifndef OCBA_MODEL_CORRELATED_CORRELATED_H
#define OCBA_MODEL_CORRELATED_CORRELATED_H

#include "model/strain.h"

typedef struct ocba_correlated ocba_correlated;

/* Checks and copies the prior. */
ocba_status ocba_correlated_new(size_t k, const ocba_correlated_prior *prior,
                                ocba_correlated **correlated);
void ocba_correlated_free(ocba_correlated *correlated);

/* Fills k posterior means of the means and of the variances, by an approximation quick enough to
 * drive a rule. Allocates nothing. */
void ocba_correlated_approximate(ocba_correlated *correlated, const ocba_stats *stats,
                                 double *means, double *variances);

/* How far the designs' stats, k of them, strain the prior. */
ocba_prior_strain ocba_correlated_strain(ocba_correlated *joint, const ocba_stats *stats);

#endif
