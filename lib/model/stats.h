/* Limits and shared steps of one design's data. */
#ifndef OCBA_MODEL_STATS_H
#define OCBA_MODEL_STATS_H

#include "ocba.h"

/* Counts up to here are exact as doubles. */
#define OCBA_MAX_COUNT ((int64_t)1 << 53)

/* Whether the figures are in range, so that nothing computed from them can overflow. */
bool ocba_stats_valid(ocba_stats stats);
bool ocba_prior_valid(ocba_prior prior);

static inline bool ocba_prior_is_default(ocba_prior prior)
{
    return prior.lambda == 0 && prior.a == OCBA_DEFAULT_PRIOR.a && prior.b == 0;
}

/* The posterior, with its mean taken from the data's origin. There must be data. */
ocba_prior ocba_posterior_from_origin(ocba_prior prior, ocba_stats stats);

#endif
