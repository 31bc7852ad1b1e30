/* A Gibbs sampler of the posterior under a correlated prior. */
#ifndef OCBA_MODEL_CORRELATED_GIBBS_H
#define OCBA_MODEL_CORRELATED_GIBBS_H

#include "math/random.h"
#include "model/correlated/joint.h"

typedef struct {
    ocba_correlated *joint;
    ocba_random random;
    ocba_fit fit; /* its noise is the chain's state */
    ocba_modes modes;
    /* Samples whose data disagree with the prior, so that the posterior may have a second mode. */
    size_t suspects[OCBA_MAX_CORRELATED], suspect_count;
    /* Each design's mean less its sample mean, or its prior mean if it has no data. Lane 0 is the
     * expectation given the variances. Each other lane, added or subtracted, makes that a draw. */
    ocba_lanes shifts[OCBA_MAX_CORRELATED];
} ocba_chain;

/* Starts at the quick approximation, whose means it fills. The chain borrows the joint's space. */
void ocba_chain_start(ocba_chain *chain, ocba_correlated *joint, const ocba_stats *stats,
                      uint64_t seed, double *means);
/* Draws the means given the variances, then the variances given one of those draws. */
void ocba_chain_sweep(ocba_chain *chain);

#endif
