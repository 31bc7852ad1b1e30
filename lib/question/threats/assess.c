/* What the posterior says of the answer, and of each design. */
#include "math/expectation.h"
#include "model/outputs/estimates.h"
#include "question/threats/risk.h"

/* Stands for a risk of exactly 0, as when no chance of a yes could break a bound. It is finite, so
 * that it can be printed and plotted. */
#define IMPOSSIBLE_LOG10 (-308.0)

/* A PCS above this is withheld if it rests on the prior. A share of ones that lies just on a bound
 * gives at most 0.58, which misleads nobody. */
#define MOST_PCS_FROM_PRIOR 0.6

/* Each design's chance of being best takes an integral over all the others, so this many cost about
 * as much as a PCS of a thousand. */
#define MOST_FOR_P_BEST 32

typedef struct {
    ocba_distribution means[MOST_FOR_P_BEST];
    size_t designs[MOST_FOR_P_BEST], count;
    size_t own; /* the place of the design that is being judged */
} contest;

static double log_others_below(void *context, double log_odds)
{
    const contest *c = context;
    double mean = ocba_quantile(&c->means[c->own], log_odds), log_below = 0;
    for (size_t i = 0; i < c->count; i++)
        log_below += i == c->own ? 0 : ocba_log_below(&c->means[i], mean);
    return log_below;
}

/* Only where one design is sought by its mean alone, which here means a binary objective. */
static void fill_p_best(const ocba_selector *selector, const ocba_view *view,
                        ocba_estimate *estimates)
{
    const ocba_asked *asked = &selector->asked;
    if (asked->constraint_count > 0 || asked->top > 1 || asked->common_seeds ||
        selector->census.compared > MOST_FOR_P_BEST)
        return;
    contest c = {.count = 0};
    for (size_t i = 0; i < selector->k; i++) {
        if (!ocba_is_candidate(selector, i))
            continue;
        ocba_distribution mean =
            ocba_mean_posterior(selector, i, asked->objective, &view->pools[asked->objective], 0);
        c.means[c.count] = ocba_signed(mean, ocba_goal_sign(selector));
        c.designs[c.count++] = i;
    }
    for (c.own = 0; c.own < c.count; c.own++)
        estimates[c.designs[c.own]].p_best = exp(ocba_log_expectation(log_others_below, &c));
}

/* Eligible designs that are left out, and have the objective of the last that is selected. Equal
 * known objectives leave nothing in doubt, so they do not count. */
static size_t count_tied(const ocba_selector *selector)
{
    const ocba_answer *answer = &selector->threats->answer;
    if (!ocba_answer_is_contested(selector))
        return 0;
    ocba_mean last = answer->ranks[answer->selected[answer->count - 1]].objective;
    size_t tied = 0;
    for (const ocba_rank *rank = answer->ranks; rank < answer->ranks + selector->k; rank++)
        tied += rank->eligible && !rank->selected && ocba_lead(rank->objective, last) == 0;
    return tied;
}

ocba_status ocba_threats_assess(ocba_selector *selector, ocba_verdict *verdict,
                                ocba_estimate *estimates)
{
    const ocba_answer *answer = ocba_answer_now(selector);
    ocba_view view = {.selected = selector->threats->scratch};
    ocba_view_now(selector, &view);
    verdict->leader = answer->count > 0 ? answer->selected[0] : OCBA_NONE;
    verdict->tied = count_tied(selector);
    verdict->undefined = ocba_count_undefined(selector, &view);
    if (estimates)
        ocba_describe_designs(selector, estimates);
    if (verdict->undefined > 0 || !ocba_has_threats(selector))
        return OCBA_OK;

    ocba_risk risk;
    if (!ocba_risk_open(&risk, selector, &view))
        return OCBA_NO_MEMORY;
    double log_risk = ocba_log_risk(&risk);
    ocba_risk_close(&risk);
    if (isnan(log_risk))
        return OCBA_NO_MEMORY;
    double pcs = 0 - expm1(log_risk); /* not -expm1, which could give -0 */
    if (pcs > MOST_PCS_FROM_PRIOR)
        verdict->undefined = ocba_count_held_by_prior(selector, &view);
    if (verdict->undefined > 0)
        return OCBA_OK;
    verdict->pcs = pcs;
    verdict->log10_pfs = isinf(log_risk) ? IMPOSSIBLE_LOG10 : log_risk / M_LN10;
    if (!estimates)
        return OCBA_OK;
    fill_p_best(selector, &view, estimates);
    return ocba_fill_threat_shares(selector, estimates);
}

bool ocba_pcs_is_bound(ocba_selector *selector)
{
    if (!selector->threats)
        return false;
    ocba_answer_now(selector);
    return ocba_risk_form_of(selector) == OCBA_RISK_BOUND;
}
