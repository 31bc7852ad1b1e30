/* The assessment under a correlated prior, from counts of the sampler's draws. */
#ifndef OCBA_MODEL_CORRELATED_SAMPLED_VERDICT_H
#define OCBA_MODEL_CORRELATED_SAMPLED_VERDICT_H

#include "model/beliefs.h"
#include "model/correlated/correlated.h"

typedef struct {
    const ocba_stats *stats;
    ocba_goal goal;
    double indifference;
    uint64_t seed;
} ocba_verdict_inputs;

/* Reads which beliefs are compared, and fills their centres and variances. Sets the verdict's
 * leader, and its probabilities if two designs are compared. Unless `estimates` is NULL, fills
 * all of each but the target share. */
ocba_status ocba_sampled_verdict(ocba_correlated *joint, const ocba_verdict_inputs *inputs,
                                 ocba_belief *beliefs, ocba_verdict *verdict,
                                 ocba_estimate *estimates);

#endif
