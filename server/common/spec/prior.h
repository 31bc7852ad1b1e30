/* A normal-inverse-gamma prior, {mean, lambda, a, b}: the setting `prior`, or a design's own. */
#ifndef COMMON_SPEC_PRIOR_H
#define COMMON_SPEC_PRIOR_H

#include "common/spec/table.h"

#include <math.h>

/* What a design has in place of a prior of its own. */
#define NO_PRIOR ((ocba_prior){NAN, NAN, NAN, NAN})

extern const struct setting_form PRIOR_FORM;

/* A field that is absent is that of the default prior. */
bool prior_read(struct problem *problem, json_t *json, const struct place *at, ocba_prior *prior);
/* NO_PRIOR is written as null. */
void prior_write(struct buffer *out, const char *key, ocba_prior prior);
bool prior_exists(ocba_prior prior);
/* Whether it tells anything that the default prior does not. */
bool prior_is_informative(ocba_prior prior);

#endif
