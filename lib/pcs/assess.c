/* What the posterior says: the leader, how sure that is, and each design's figures. */
#include "math/student.h"
#include "model/beliefs.h"
#include "model/correlated/sampled_verdict.h"
#include "selector/selector.h"

#include <stdlib.h>

#define KNOWN_QUANTILES 256

static const ocba_estimate NO_ESTIMATE = {NAN, NAN, NAN, NAN, NAN, NAN, NAN};

/* Many designs share their degrees of freedom, so quantiles are remembered. */
typedef struct {
    double dof, t;
} quantile;

static double interval_quantile(quantile *known, double dof)
{
    quantile *slot = &known[(uint64_t)fmin(dof, 0x1p62) % KNOWN_QUANTILES];
    if (slot->dof != dof)
        *slot = (quantile){dof, ocba_t_upper_quantile(log(OCBA_INTERVAL_TAIL), dof)};
    return slot->t;
}

static void describe(const ocba_selector *selector, const ocba_belief *beliefs,
                     ocba_estimate *estimates)
{
    quantile known[KNOWN_QUANTILES] = {0};
    for (size_t i = 0; i < selector->k; i++) {
        const ocba_belief *belief = &beliefs[i];
        ocba_estimate *estimate = &estimates[i];
        double mean = selector->designs[i].mean.origin + selector->designs[i].mean.offset;
        *estimate = NO_ESTIMATE;
        estimate->mean = selector->goal == OCBA_MIN ? 0 - mean : mean;
        estimate->variance = belief->variance;
        estimate->constant = belief->constant;
        if (!isnan(belief->variance)) {
            double half_width = belief->scale * interval_quantile(known, belief->dof);
            estimate->low = estimate->mean - half_width;
            estimate->high = estimate->mean + half_width;
        }
    }
}

/* Counts ties and undefined designs, and returns how many are compared. */
static size_t take_census(const ocba_belief *beliefs, size_t k, ocba_verdict *verdict)
{
    size_t compared = 0;
    for (size_t i = 0; i < k; i++) {
        if (!beliefs[i].compared)
            continue;
        compared++;
        verdict->tied += i != verdict->leader && beliefs[i].centre == 0;
        verdict->undefined += isnan(beliefs[i].variance) != 0;
    }
    return compared;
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

static ocba_status assess_independent(ocba_selector *selector, ocba_belief *beliefs,
                                      ocba_verdict *verdict, ocba_estimate *estimates)
{
    size_t k = selector->k, leader = verdict->leader = ocba_beliefs(selector, beliefs);
    if (estimates)
        describe(selector, beliefs, estimates);
    if (take_census(beliefs, k, verdict) < 2 || verdict->undefined > 0)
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
    return estimates ? fill_target_shares(selector, beliefs, leader, estimates) : OCBA_OK;
}

static ocba_status assess_correlated(const ocba_selector *selector, ocba_belief *beliefs,
                                     ocba_verdict *verdict, ocba_estimate *estimates)
{
    size_t k = selector->k;
    ocba_stats stats[OCBA_MAX_CORRELATED] = {0};
    for (size_t i = 0; i < k; i++) {
        stats[i] = selector->designs[i].stats;
        beliefs[i] = (ocba_belief){.compared = ocba_is_compared(selector, &selector->designs[i])};
    }
    ocba_question question = {stats, selector->goal, selector->indifference,
                              selector->correlated_seed};
    ocba_status status =
        ocba_sampled_verdict(selector->correlated, &question, beliefs, verdict, estimates);
    if (status != OCBA_OK || take_census(beliefs, k, verdict) < 2 || !estimates)
        return status;
    return fill_target_shares(selector, beliefs, verdict->leader, estimates);
}

ocba_status ocba_assess(ocba_selector *selector, ocba_verdict *verdict, ocba_estimate *estimates)
{
    if (!selector || !verdict)
        return OCBA_INVALID;
    *verdict = (ocba_verdict){OCBA_NONE, NAN, NAN, NAN};
    ocba_belief *beliefs = malloc(selector->k * sizeof *beliefs);
    if (!beliefs)
        return OCBA_NO_MEMORY;
    ocba_status status = selector->correlated
                             ? assess_correlated(selector, beliefs, verdict, estimates)
                             : assess_independent(selector, beliefs, verdict, estimates);
    free(beliefs);
    return status;
}
