/* What the posterior says: the leader, how sure that is, and each design's figures. */
#include "math/interval.h"
#include "model/beliefs.h"
#include "question/paper.h"

#include <stdlib.h>

static const ocba_estimate NO_ESTIMATE = {NAN, NAN, NAN, NAN, NAN, NAN, NAN};

static void describe(const ocba_selector *selector, const ocba_belief *beliefs,
                     ocba_estimate *estimates)
{
    ocba_known_quantile known[OCBA_KNOWN_QUANTILES] = {0};
    for (size_t i = 0; i < selector->k; i++) {
        const ocba_belief *belief = &beliefs[i];
        ocba_estimate *estimate = &estimates[i];
        double mean = selector->designs[i].mean.origin + selector->designs[i].mean.offset;
        *estimate = NO_ESTIMATE;
        estimate->mean = selector->goal == OCBA_MIN ? 0 - mean : mean; /* -mean could be -0 */
        estimate->variance = belief->variance;
        estimate->constant = belief->constant;
        if (!isnan(belief->variance)) {
            double scale = ocba_scale_with(&selector->designs[i], belief->variance, 0);
            double half_width =
                scale * ocba_interval_quantile(known, OCBA_KNOWN_QUANTILES, belief->dof);
            estimate->low = estimate->mean - half_width;
            estimate->high = estimate->mean + half_width;
        }
    }
}

typedef struct {
    size_t tied, undefined; /* as in ocba_verdict */
    bool has_pcs;           /* two designs are compared, and none is undefined */
} belief_census;

static belief_census take_census(const ocba_belief *beliefs, size_t k, size_t leader)
{
    belief_census census = {0};
    size_t compared = 0;
    for (size_t i = 0; i < k; i++) {
        if (!beliefs[i].compared)
            continue;
        compared++;
        census.tied += i != leader && beliefs[i].centre == 0;
        census.undefined += isnan(beliefs[i].variance) != 0;
    }
    census.has_pcs = compared >= 2 && census.undefined == 0;
    return census;
}

/* The leader goes first, so that it also leads the plan when the indifference lets means tie. */
static ocba_status fill_target_shares(const ocba_selector *selector, const ocba_belief *beliefs,
                                      size_t leader, ocba_estimate *estimates)
{
    size_t k = selector->k;
    double *means = malloc(3 * k * sizeof *means);
    if (!means)
        return OCBA_NO_MEMORY;
    double *variances = means + k, *shares = variances + k;
    ocba_problem problem = {OCBA_MAX, 0, means, variances, selector->indifference};
    for (size_t turn = 0; turn < k; turn++) {
        const ocba_belief *belief = &beliefs[(leader + turn) % k];
        means[problem.k] = belief->centre;
        variances[problem.k] = belief->variance;
        problem.k += belief->compared;
    }
    ocba_status status = ocba_plan(&problem, shares, NULL);
    for (size_t turn = 0; turn < k && status == OCBA_OK; turn++)
        if (beliefs[(leader + turn) % k].compared)
            estimates[(leader + turn) % k].target_share = *shares++;
    free(means);
    return status == OCBA_NO_MEMORY ? status : OCBA_OK;
}

/* Returns the leader's chances without indifference. */
static ocba_chances fill_p_best(const ocba_belief *beliefs, size_t k, size_t leader,
                                ocba_estimate *estimates)
{
    double *rivals = malloc(k * sizeof *rivals);
    if (!rivals)
        return (ocba_chances){NAN, NAN};
    ocba_chances chances = ocba_chances_of(beliefs, k, leader, 0, rivals);
    for (size_t i = 0, rival = 0; i < k && !isnan(chances.pcs); i++)
        if (beliefs[i].compared)
            estimates[i].p_best = i == leader ? chances.pcs : rivals[rival++];
    free(rivals);
    return chances;
}

ocba_status ocba_assess_independent(ocba_selector *selector, ocba_belief *beliefs,
                                    ocba_verdict *verdict, ocba_estimate *estimates)
{
    size_t k = selector->k, leader = verdict->leader = ocba_beliefs(selector, beliefs);
    if (estimates)
        describe(selector, beliefs, estimates);
    if (!take_census(beliefs, k, leader).has_pcs)
        return OCBA_OK;

    ocba_chances chances = {0};
    if (estimates)
        chances = fill_p_best(beliefs, k, leader, estimates);
    if (!isnan(chances.pcs) && (!estimates || selector->indifference > 0))
        chances = ocba_chances_of(beliefs, k, leader, selector->indifference, NULL);
    if (isnan(chances.pcs))
        return OCBA_NO_MEMORY;
    verdict->pcs = chances.pcs;
    verdict->log10_pfs = chances.log_pfs / M_LN10;
    return OCBA_OK;
}

ocba_status ocba_paper_assess(ocba_selector *selector, ocba_verdict *verdict,
                              ocba_estimate *estimates)
{
    ocba_belief *beliefs = malloc(selector->k * sizeof *beliefs);
    if (!beliefs)
        return OCBA_NO_MEMORY;
    ocba_status status = selector->model->assess(selector, beliefs, verdict, estimates);
    if (status == OCBA_OK) {
        belief_census census = take_census(beliefs, selector->k, verdict->leader);
        verdict->tied = census.tied;
        verdict->undefined = census.undefined;
        if (estimates && census.has_pcs)
            status = fill_target_shares(selector, beliefs, verdict->leader, estimates);
    }
    free(beliefs);
    return status;
}
