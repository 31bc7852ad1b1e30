/* A claim says that one mean exceeds another, or a fixed bound, to within a margin. Its rate is the
 * least cost of moving the means until it fails, and the chance that it is false falls like
 * exp(-rate). Each model of the data is a table that says how strong a claim is. */
#ifndef OCBA_MODEL_OUTPUTS_CLAIM_H
#define OCBA_MODEL_OUTPUTS_CLAIM_H

#include "model/outputs/reading.h"

/* sign * (the design's mean - the other's) + margin > 0. Without another, its mean counts as 0. */
typedef struct {
    size_t output, design, other; /* `other` may be OCBA_NONE */
    double sign;
    /* The margin is ease - sign * bound. They are kept apart so that a large bound costs no
     * digits. */
    double bound, ease;
} ocba_claim;

/* That the design meets the constraint, once that is eased by so many tolerances. */
ocba_claim ocba_claim_meets(const ocba_constraint *constraint, size_t design, double tolerances);
/* That the design is better than the other, as `goal` has it, by more than `margin`. */
ocba_claim ocba_claim_better(size_t design, size_t other, size_t output, ocba_goal goal,
                             double margin);
/* The claim that is true exactly when this one is false. */
ocba_claim ocba_claim_denied(ocba_claim claim);

typedef struct {
    double low, high; /* infinite where there is no bound */
} ocba_range;

/* Where the fixed bounds on an output, eased by so many tolerances, want its mean less `origin`. */
ocba_range ocba_fixed_range(const ocba_selector *selector, size_t output, double tolerances,
                            double origin);
/* Where the bounds that refer to a design want the difference from it. */
ocba_range ocba_relative_range(const ocba_selector *selector, size_t output, size_t versus);

typedef struct ocba_claim_model ocba_claim_model;

/* The figures that a claim's strength depends on. */
typedef struct {
    const ocba_claim_model *model;
    double gap; /* the left side of the claim at the estimated means: positive if it seems true */
    double sign;
    size_t output;
    ocba_reading own, other; /* other.design is OCBA_NONE for a fixed bound */
    /* With common seeds: the replications that both have, and the variance of a difference. */
    double shared, paired_variance;
} ocba_contrast;

typedef struct {
    double rate;  /* 0 if the claim seems false, and infinite if it cannot be */
    double share; /* how much of the next value the claim's own design deserves, from 0 to 1 */
} ocba_strength;

/* Each credits the designs with their `count`, and is called only with a positive gap. */
struct ocba_claim_model {
    ocba_strength (*strength)(const ocba_contrast *contrast);
    /* As if the variances were known, for the rule ocba-k. */
    ocba_strength (*known_variance_strength)(const ocba_contrast *contrast);
    /* The rate that the confidence stop goes by. */
    double (*evidence)(const ocba_contrast *contrast);
    /* The rate that the proof is about, less what the proof charges for each design. */
    double (*proven_evidence)(const ocba_contrast *contrast);
    /* Whether the claim is credited with the lower of two counts, so that both must grow. */
    bool needs_both;
};

extern const ocba_claim_model ocba_number_claims, ocba_binary_claims, ocba_paired_claims;

/* `other` is NULL for a fixed bound. */
ocba_contrast ocba_contrast_of(ocba_selector *selector, const ocba_claim *claim,
                               const ocba_reading *own, const ocba_reading *other);
/* The same, from the posterior as it stands. */
ocba_contrast ocba_contrast_now(ocba_selector *selector, const ocba_claim *claim,
                                const ocba_pool *pool);
/* The log of the posterior chance that the claim is false. NaN until the data define it. */
double ocba_log_chance_false(ocba_selector *selector, const ocba_claim *claim,
                             const ocba_pool *pool);

/* Whether the claim is on a binary output, and seems true only because of Jeffreys' prior: at the
 * plain shares of ones it does not. */
bool ocba_rests_on_prior(const ocba_contrast *contrast);

/* The normal approximation that numbers and binary outputs share. */
ocba_strength ocba_known_variance_strength(const ocba_contrast *contrast);

#endif
