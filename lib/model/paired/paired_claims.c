/* Claims on two designs under common seeds. The differences in their n shared replications are one
 * normal sample, so closing a gap costs (n - 1)/2 log(1 + gap^2/v).
 *
 * Here v = (S + v_a + v_b)/(n - 1): the two designs' own variances count as one more difference,
 * not yet seen. Differences are often tiny in most runs and large in a few, and without that term
 * the first few would look certain. For a binary output that difference is a whole 1, however rare
 * the ones are: two designs can differ in no other way. */
#include "model/paired/pairs.h"

#include "rules/pair.h"
#include "stops/bars.h"

static double lower(double a, double b)
{
    return a < b ? a : b;
}

void ocba_pair_up(ocba_selector *selector, size_t output, ocba_contrast *contrast,
                  ocba_mean *difference)
{
    ocba_stats stats =
        ocba_differences(selector, contrast->own.design, contrast->other.design, output);
    double n = (double)stats.n;
    double unseen =
        ocba_is_binary(selector, output) ? 1 : contrast->own.variance + contrast->other.variance;
    contrast->model = &ocba_paired_claims;
    contrast->shared = n;
    contrast->paired_variance = (stats.squares + unseen) / (n > 2 ? n - 1 : 1);
    if (stats.n > 0)
        *difference = ocba_mean_of(stats.origin, stats.sum / n, sqrt(stats.squares / n));
}

ocba_distribution ocba_paired_gap(const ocba_contrast *contrast)
{
    double n = contrast->shared;
    double scale = n >= 2 ? sqrt(contrast->paired_variance) / sqrt(n) : NAN;
    return ocba_student(contrast->gap, scale, n - 1);
}

/* Designs take their replications in the same order, so each value that the one with fewer is
 * credited with is taken to be one more that they share. */
static double credited(const ocba_contrast *contrast)
{
    const ocba_reading *own = &contrast->own, *other = &contrast->other;
    return contrast->shared + (lower(own->count, other->count) - lower(own->n, other->n));
}

/* Only the design with fewer replications can add to those that they share. */
static double share_of(const ocba_contrast *contrast)
{
    return contrast->own.count <= contrast->other.count ? 1 : 0;
}

static double rate_with(double weight, double variance, double gap)
{
    return weight > 0 ? weight / 2 * log1p(1 / ocba_spread(variance, gap)) : 0;
}

static ocba_strength strength(const ocba_contrast *contrast)
{
    double rate = rate_with(credited(contrast) - 1, contrast->paired_variance, contrast->gap);
    return (ocba_strength){rate, share_of(contrast)};
}

static ocba_strength known_variance_strength(const ocba_contrast *contrast)
{
    double spread = ocba_spread(contrast->paired_variance, contrast->gap);
    return (ocba_strength){fmax(credited(contrast), 0) / 2 / spread, share_of(contrast)};
}

static double evidence(const ocba_contrast *contrast)
{
    double n = credited(contrast);
    return rate_with(n - OCBA_STOP_DISCOUNT, contrast->paired_variance * ((n - 1) / n),
                     contrast->gap);
}

static double proven_evidence(const ocba_contrast *contrast)
{
    return evidence(contrast) - ocba_proven_toll(fmax(credited(contrast), 1));
}

const ocba_claim_model ocba_paired_claims = {
    .strength = strength,
    .known_variance_strength = known_variance_strength,
    .evidence = evidence,
    .proven_evidence = proven_evidence,
    .needs_both = true,
};
