/* Claims on numbers. Moving a design's mean by d costs (N - 1)/2 log(1 + d^2/v), and for two
 * designs the cheapest way to close the gap is the paper's pair problem. */
#include "model/outputs/claim.h"

#include "rules/pair.h"
#include "stops/bars.h"

/* One design's part in the cost: weight/2 log(1 + d^2/variance). */
typedef struct {
    double weight, variance;
} cost;

static ocba_strength cheapest_move(const ocba_contrast *contrast, cost own, cost other)
{
    if (contrast->other.design == OCBA_NONE) {
        double spread = ocba_spread(own.variance, contrast->gap);
        return (ocba_strength){own.weight / 2 * log1p(1 / spread), 1};
    }
    ocba_pair pair =
        ocba_pair_solve(contrast->gap, other.variance, own.variance, other.weight, own.weight);
    return (ocba_strength){pair.rate, own.weight * pair.leader_u / (2 * pair.rate)};
}

static ocba_strength strength(const ocba_contrast *contrast)
{
    const ocba_reading *own = &contrast->own, *other = &contrast->other;
    return cheapest_move(contrast, (cost){own->count - 1, own->variance},
                         (cost){other->count - 1, other->variance});
}

/* As in the paper's question: the variance S/N, and a count that is discounted. */
static cost stop_cost(const ocba_reading *reading)
{
    return (cost){reading->count - OCBA_STOP_DISCOUNT,
                  reading->variance * ((reading->count - 1) / reading->count)};
}

static double evidence(const ocba_contrast *contrast)
{
    bool has_other = contrast->other.design != OCBA_NONE;
    cost own = stop_cost(&contrast->own), other = has_other ? stop_cost(&contrast->other) : own;
    return own.weight > 0 && other.weight > 0 ? cheapest_move(contrast, own, other).rate : 0;
}

static double proven_evidence(const ocba_contrast *contrast)
{
    double tolls = ocba_proven_toll(contrast->own.count);
    if (contrast->other.design != OCBA_NONE)
        tolls += ocba_proven_toll(contrast->other.count);
    return evidence(contrast) - tolls;
}

const ocba_claim_model ocba_number_claims = {
    .strength = strength,
    .known_variance_strength = ocba_known_variance_strength,
    .evidence = evidence,
    .proven_evidence = proven_evidence,
};
