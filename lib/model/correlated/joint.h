/* The insides of a correlated prior, shared by its quick approximation and its sampler.
 *
 * A sample is the values of one design that has any. Given the variances, each sample's mean is its
 * true mean plus normal noise, so the sample means have the prior's covariance K plus the noise on
 * the diagonal. Only that sum is ever factorised. K is never inverted, so it may be nearly
 * singular. */
#ifndef OCBA_MODEL_CORRELATED_JOINT_H
#define OCBA_MODEL_CORRELATED_JOINT_H

#include "math/cholesky.h"
#include "model/correlated/correlated.h"

typedef struct {
    size_t design;
    double n;
    double residual;    /* the sample mean less the prior mean */
    double shape, rate; /* of the inverse-gamma variance, given this design's values alone */
} ocba_sample;

/* A sample's noise is the variance of its sample mean. This is its level if that mean is right. */
static inline double ocba_own_noise(const ocba_sample *sample)
{
    return sample->rate / sample->shape / sample->n;
}

struct ocba_correlated {
    size_t k;
    double a, b;
    double *mean;
    ocba_matrix covariance, root; /* K and its factor */

    /* Working space. Nothing in it carries over from one question to the next. */
    ocba_sample *samples;
    ocba_matrix factor; /* its size is the number of samples */
    ocba_lanes *solution;
    double *scratch;
};

/* Makes a sample of each design that has values. */
void ocba_joint_load(ocba_correlated *joint, const ocba_stats *stats);
/* Factorises K plus the noise, which is each sample's variance over its n. */
void ocba_joint_factorise(ocba_correlated *joint, const double *noise);
/* Factorises, and leaves the residuals over the factorised matrix in lane 0 of the solution. */
void ocba_joint_condition(ocba_correlated *joint, const double *noise);
/* After ocba_joint_condition: the log posterior density of the log variances, less a constant. */
double ocba_joint_log_density(const ocba_correlated *joint, const double *noise);

/* The mean of a variance given its design's mean, which is `squared_miss` from the sample mean.
 * Where that mean is infinite, the inverse of the mean precision. `sample` is NULL without data. */
double ocba_joint_variance(const ocba_correlated *joint, const ocba_sample *sample,
                           double squared_miss);

/* The quick approximation, by sample. */
typedef struct {
    double noise[OCBA_MAX_CORRELATED];
    double squared_miss[OCBA_MAX_CORRELATED];
    /* The sample mean less what the other designs predict, and the variance of that. */
    double surprise[OCBA_MAX_CORRELATED], surprise_variance[OCBA_MAX_CORRELATED];
} ocba_fit;

/* The size of a sample's surprise, in standard deviations, if its sample mean is right. */
double ocba_standard_surprise(const ocba_correlated *joint, const ocba_fit *fit, size_t i);

#define OCBA_MAX_MODES 10

/* Where data and prior conflict, the posterior has a mode for each way of assigning the blame. */
typedef struct {
    size_t count;
    double noise[OCBA_MAX_MODES][OCBA_MAX_CORRELATED];
} ocba_modes;

/* Loads the data, fits, and fills each design's mean. With `modes`, it searches harder and lists
 * each fit that it reached. */
void ocba_joint_fit(ocba_correlated *joint, const ocba_stats *stats, ocba_fit *fit,
                    ocba_modes *modes, double *means);

#endif
