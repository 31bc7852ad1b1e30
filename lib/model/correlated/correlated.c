/* A correlated prior: its checks, and the normal algebra that holds once variances are given. */
#include "model/correlated/joint.h"

#include <stdlib.h>

/* How far an entry may differ from its mirror image, as a correlation. Matrices printed to ten
 * digits pass. */
#define SYMMETRY_TOLERANCE 1e-9
#define KERNEL_JITTER 1e-6
/* The least noise, as a part of the squared residual. It is far below rounding, and keeps their
 * ratio finite. */
#define LEAST_NOISE 1e-60
/* The variances are as good as known long before this. Far beyond it, a sample's rate overflows. */
#define MAX_SHAPE 1e15
#define MAX_SQUARE (OCBA_MAX_VALUE * OCBA_MAX_VALUE)

static bool all_within(const double *values, size_t count, double limit)
{
    for (size_t i = 0; i < count; i++)
        if (!(fabs(values[i]) <= limit))
            return false;
    return true;
}

static ocba_status check(size_t k, const ocba_correlated_prior *prior)
{
    if (k == 0 || k > OCBA_MAX_CORRELATED || !prior || !prior->mean || !prior->covariance ||
        !(prior->a > 0 && prior->a <= MAX_SHAPE && prior->b > 0) ||
        !(prior->b <= MAX_SQUARE && prior->b <= MAX_SQUARE * prior->a) ||
        !all_within(prior->mean, k, OCBA_MAX_VALUE) ||
        !all_within(prior->covariance, k * k, 2 * MAX_SQUARE))
        return OCBA_INVALID;
    const double *cells = prior->covariance;
    for (size_t i = 0; i < k; i++)
        for (size_t j = 0; j < i; j++) {
            double size = sqrt(fabs(cells[i * k + i])) * sqrt(fabs(cells[j * k + j]));
            if (fabs(cells[i * k + j] - cells[j * k + i]) > SYMMETRY_TOLERANCE * size)
                return OCBA_NOT_SYMMETRIC;
        }
    return OCBA_OK;
}

static ocba_correlated *allocate(size_t k)
{
    ocba_correlated *joint = malloc(sizeof *joint);
    if (!joint)
        return NULL;
    size_t cells = k * ocba_stride(k);
    *joint = (ocba_correlated){.k = k,
                               .mean = calloc(k, sizeof(double)),
                               .covariance = {k, calloc(cells, sizeof(double))},
                               .root = {k, calloc(cells, sizeof(double))},
                               .samples = calloc(k, sizeof(ocba_sample)),
                               .factor = {0, calloc(cells, sizeof(double))},
                               .solution = calloc(k, sizeof(ocba_lanes)),
                               .scratch = calloc(cells, sizeof(double))};
    if (joint->mean && joint->covariance.cells && joint->root.cells && joint->samples &&
        joint->factor.cells && joint->solution && joint->scratch)
        return joint;
    ocba_correlated_free(joint);
    return NULL;
}

ocba_status ocba_correlated_new(size_t k, const ocba_correlated_prior *prior,
                                ocba_correlated **correlated)
{
    ocba_status status = check(k, prior);
    if (status != OCBA_OK)
        return status;
    ocba_correlated *joint = allocate(k);
    if (!joint)
        return OCBA_NO_MEMORY;
    joint->a = prior->a;
    joint->b = prior->b;
    memcpy(joint->mean, prior->mean, k * sizeof(double));
    for (size_t i = 0; i < k; i++)
        for (size_t j = 0; j < k; j++)
            ocba_row(joint->root, i)[j] = ocba_row(joint->covariance, i)[j] =
                (prior->covariance[i * k + j] + prior->covariance[j * k + i]) / 2;
    bool definite;
    ocba_cholesky(joint->root, &definite);
    if (!definite) {
        ocba_correlated_free(joint);
        return OCBA_NOT_POSITIVE_DEFINITE;
    }
    *correlated = joint;
    return OCBA_OK;
}

void ocba_correlated_free(ocba_correlated *correlated)
{
    if (!correlated)
        return;
    free(correlated->mean);
    free(correlated->covariance.cells);
    free(correlated->root.cells);
    free(correlated->samples);
    free(correlated->factor.cells);
    free(correlated->solution);
    free(correlated->scratch);
    free(correlated);
}

static double squared_distance(const double *from, const double *to, const double *lengths,
                               size_t dimensions)
{
    double sum = 0;
    for (size_t d = 0; d < dimensions; d++) {
        double steps = (to[d] - from[d]) / lengths[d];
        sum += steps * steps;
    }
    return sum;
}

ocba_status ocba_kernel(size_t k, size_t dimensions, const double *points, const double *lengths,
                        double sd, double *covariance)
{
    if (k == 0 || k > OCBA_MAX_CORRELATED || dimensions == 0 || !points || !lengths ||
        !covariance || !(sd >= 1 / OCBA_MAX_VALUE && sd <= OCBA_MAX_VALUE))
        return OCBA_INVALID;
    for (size_t d = 0; d < dimensions; d++)
        if (!(lengths[d] > 0 && isfinite(lengths[d])))
            return OCBA_INVALID;
    if (!all_within(points, k * dimensions, OCBA_MAX_VALUE))
        return OCBA_INVALID;
    for (size_t i = 0; i < k; i++)
        for (size_t j = 0; j < k; j++) {
            double squared = squared_distance(points + i * dimensions, points + j * dimensions,
                                              lengths, dimensions);
            covariance[i * k + j] = sd * sd * (i == j ? 1 + KERNEL_JITTER : exp(-squared / 2));
        }
    return OCBA_OK;
}

static ocba_sample sample_of(const ocba_correlated *joint, size_t design, ocba_stats stats)
{
    double n = (double)stats.n, shape = joint->a + (n - 1) / 2;
    double residual = (stats.origin - joint->mean[design]) + stats.sum / n;
    double least_noise = fmax(LEAST_NOISE * residual * residual, 1 / MAX_SQUARE);
    return (ocba_sample){design, n, residual, shape,
                         fmax(joint->b + stats.squares / 2, least_noise * shape * n)};
}

void ocba_joint_load(ocba_correlated *joint, const ocba_stats *stats)
{
    joint->factor.size = 0;
    for (size_t i = 0; i < joint->k; i++)
        if (stats[i].n > 0)
            joint->samples[joint->factor.size++] = sample_of(joint, i, stats[i]);
}

void ocba_joint_factorise(ocba_correlated *joint, const double *noise)
{
    size_t count = joint->factor.size;
    memset(joint->factor.cells, 0, count * ocba_stride(count) * sizeof(double));
    for (size_t i = 0; i < count; i++) {
        double *row = ocba_row(joint->factor, i);
        const double *prior = ocba_row(joint->covariance, joint->samples[i].design);
        for (size_t j = i; j < count; j++)
            row[j] = prior[joint->samples[j].design];
        row[i] += noise[i];
    }
    bool definite; /* as K is, but for rounding */
    ocba_cholesky(joint->factor, &definite);
}

void ocba_joint_condition(ocba_correlated *joint, const double *noise)
{
    ocba_joint_factorise(joint, noise);
    for (size_t i = 0; i < joint->factor.size; i++)
        joint->solution[i] = (ocba_lanes){{joint->samples[i].residual}};
    ocba_cholesky_solve(joint->factor, joint->solution);
}

double ocba_joint_log_density(const ocba_correlated *joint, const double *noise)
{
    double sum = 0;
    for (size_t i = 0; i < joint->factor.size; i++) {
        const ocba_sample *sample = &joint->samples[i];
        double ratio = ocba_own_noise(sample) / noise[i];
        sum += sample->shape * (log(ratio) + (1 - ratio)) - log(ocba_row(joint->factor, i)[i]) -
               sample->residual * joint->solution[i].lane[0] / 2;
    }
    return sum;
}

double ocba_joint_variance(const ocba_correlated *joint, const ocba_sample *sample,
                           double squared_miss)
{
    double shape = sample ? sample->shape + 0.5 : joint->a;
    double rate = sample ? sample->rate + sample->n * squared_miss / 2 : joint->b;
    return rate / (shape > 1 ? shape - 1 : shape);
}
