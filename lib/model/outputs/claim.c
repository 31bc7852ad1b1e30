/* From a claim to the model that judges it, and to the chance that it is false. */
#include "model/outputs/claim.h"

#include "model/paired/pairs.h"

#include <float.h>

ocba_claim ocba_claim_meets(const ocba_constraint *constraint, size_t design, double tolerances)
{
    return (ocba_claim){.output = constraint->output,
                        .design = design,
                        .other = constraint->versus,
                        .sign = constraint->side == OCBA_AT_LEAST ? 1 : -1,
                        .bound = constraint->bound,
                        .ease = tolerances * constraint->tolerance};
}

ocba_claim ocba_claim_better(size_t design, size_t other, size_t output, ocba_goal goal,
                             double margin)
{
    return (ocba_claim){output, design, other, .sign = goal == OCBA_MIN ? -1 : 1, .ease = -margin};
}

ocba_claim ocba_claim_denied(ocba_claim claim)
{
    claim.sign = -claim.sign;
    claim.ease = -claim.ease;
    return claim;
}

static ocba_range range_of(const ocba_asked *asked, size_t output, size_t versus, double tolerances,
                           double origin)
{
    ocba_range range = {-INFINITY, INFINITY};
    for (size_t j = 0; j < asked->constraint_count; j++) {
        const ocba_constraint *constraint = &asked->constraints[j];
        if (constraint->output != output || constraint->versus != versus)
            continue;
        double bound = constraint->bound - origin, ease = tolerances * constraint->tolerance;
        if (constraint->side == OCBA_AT_LEAST)
            range.low = fmax(range.low, bound - ease);
        else
            range.high = fmin(range.high, bound + ease);
    }
    return range;
}

ocba_range ocba_fixed_range(const ocba_selector *selector, size_t output, double tolerances,
                            double origin)
{
    return range_of(&selector->asked, output, OCBA_NONE, tolerances, origin);
}

ocba_range ocba_relative_range(const ocba_selector *selector, size_t output, size_t versus)
{
    return range_of(&selector->asked, output, versus, 0, 0);
}

/* `difference` is the design's mean less the other's. A mean that lies on a bound but for rounding
 * counts as on it. */
static double gap_of(const ocba_claim *claim, ocba_mean difference)
{
    ocba_mean bound = {claim->bound, 0, DBL_EPSILON * fabs(claim->bound)};
    return claim->sign * ocba_lead(difference, bound) + claim->ease;
}

ocba_contrast ocba_contrast_of(ocba_selector *selector, const ocba_claim *claim,
                               const ocba_reading *own, const ocba_reading *other)
{
    bool binary = ocba_is_binary(selector, claim->output);
    static const ocba_reading NO_READING = {.design = OCBA_NONE};
    /* Field by field, since clearing the whole first would be a tenth of a rule's time. */
    ocba_contrast contrast;
    contrast.model = binary ? &ocba_binary_claims : &ocba_number_claims;
    contrast.sign = claim->sign;
    contrast.output = claim->output;
    contrast.own = *own;
    contrast.other = other ? *other : NO_READING;
    contrast.shared = contrast.paired_variance = 0;
    ocba_mean difference = own->mean;
    if (other) {
        difference = ocba_mean_less(own->mean, other->mean);
        if (selector->asked.common_seeds)
            ocba_pair_up(selector, claim->output, &contrast, &difference);
    }
    contrast.gap = gap_of(claim, difference);
    return contrast;
}

ocba_contrast ocba_contrast_now(ocba_selector *selector, const ocba_claim *claim,
                                const ocba_pool *pool)
{
    ocba_reading own = ocba_read(selector, claim->design, claim->output, pool, OCBA_WITH_PRIOR);
    if (claim->other == OCBA_NONE)
        return ocba_contrast_of(selector, claim, &own, NULL);
    ocba_reading other = ocba_read(selector, claim->other, claim->output, pool, OCBA_WITH_PRIOR);
    return ocba_contrast_of(selector, claim, &own, &other);
}

double ocba_log_chance_false(ocba_selector *selector, const ocba_claim *claim,
                             const ocba_pool *pool)
{
    if (claim->other != OCBA_NONE && selector->asked.common_seeds) {
        ocba_contrast contrast = ocba_contrast_now(selector, claim, pool);
        ocba_distribution gap = ocba_paired_gap(&contrast);
        if (!isnan(gap.scale))
            return ocba_log_below(&gap, 0);
    }
    double origin = ocba_origin_near(selector, claim->design, claim->output);
    ocba_distribution own = ocba_signed(
        ocba_mean_posterior(selector, claim->design, claim->output, pool, origin), claim->sign);
    if (isnan(own.scale))
        return NAN;
    if (claim->other == OCBA_NONE)
        return ocba_log_below(&own, claim->sign * (claim->bound - origin) - claim->ease);
    ocba_distribution other = ocba_signed(
        ocba_mean_posterior(selector, claim->other, claim->output, pool, origin), claim->sign);
    if (isnan(other.scale))
        return NAN;
    return ocba_log_difference_below(&own, &other, claim->sign * claim->bound - claim->ease);
}

ocba_strength ocba_known_variance_strength(const ocba_contrast *contrast)
{
    const ocba_reading *other = &contrast->other;
    double own = fmax(contrast->own.variance / contrast->own.count, DBL_MIN);
    double noise = own + (other->design == OCBA_NONE ? 0 : other->variance / other->count);
    return (ocba_strength){contrast->gap / noise * contrast->gap / 2, own / noise};
}
