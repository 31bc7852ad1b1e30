/* The setting `correlated_prior`: jointly normal means, by a covariance matrix or by a kernel over
 * the designs' params. It grows with the square of the designs, so `struct settings` only says
 * whether there is one, and it is read once the designs are known. */
#ifndef COMMON_SPEC_CORRELATED_PRIOR_H
#define COMMON_SPEC_CORRELATED_PRIOR_H

#include "common/spec/table.h"

struct correlated_prior {
    double a, b;               /* of each variance's inverse-gamma prior */
    char *kernel;              /* as JSON, if the covariance came from one */
    double *mean, *covariance; /* k, and k by k */
};

extern const struct setting_form CORRELATED_PRIOR_FORM;

/* For k designs, at most OCBA_MAX_CORRELATED. `designs` is as in a request: a kernel takes its
 * coordinates from their params. Give `prior` zeroed, and free it even after a refusal. */
bool correlated_prior_read(struct problem *problem, json_t *json, json_t *designs, size_t k,
                           struct correlated_prior *prior);
void correlated_prior_free(struct correlated_prior *prior);

#endif
