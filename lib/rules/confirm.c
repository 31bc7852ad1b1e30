/* A stop asks more of a design with few values than the rules do: it discounts their number, and
 * widens their variance under the guard. A rule may therefore never return to the design that holds
 * the stop up. So once the plain evidence, which is what the rules see, passes the stop's bar for
 * every rival, the picks go to the pair that is furthest from really passing it. */
#include "rules/confirm.h"

#include "question/paper.h"
#include "stops/evidence.h"

/* The multiples of the golden ratio, less their whole parts, spread evenly from 0 to 1. They stand
 * in for random draws, so that a pick stays a function of the data. */
#define GOLDEN_RATIO 0.618034

/* A design is neglected while its count, squared and times this, is under the leader's. */
#define NEGLECT 25

typedef struct {
    size_t rival;
    double margin; /* the evidence less the bar */
    double rivals_part;
} weakest_pair;

/* The pcs stop has no bar. It cannot be met much before each rival's chance, about exp(-Z), is
 * under 1 - level. */
static double shared_bar(const ocba_selector *selector, size_t leader)
{
    if (selector->stop == OCBA_STOP_PCS)
        return -log1p(-selector->level);
    return ocba_shared_bar(selector, selector->census.observed,
                           ocba_as_observed(selector, leader).n);
}

/* The rival that failed last time is asked first, and usually settles the matter. */
static bool plain_evidence_passes(ocba_selector *selector, size_t leader, double bar)
{
    ocba_pair_side best = ocba_as_observed(selector, leader);
    size_t i = selector->paper->confirm_witness;
    for (size_t asked = 0; asked < selector->k; asked++, i = i + 1 < selector->k ? i + 1 : 0) {
        if (i == leader || !ocba_is_compared(selector, &selector->designs[i]))
            continue;
        selector->work++;
        ocba_pair_side rival = ocba_as_observed(selector, i);
        if (ocba_evidence_ceiling(selector, rival, best) < bar ||
            ocba_plain_evidence(selector, rival, best).rate <=
                ocba_pair_bar(selector, bar, rival.n, best.n)) {
            selector->paper->confirm_witness = i;
            return false;
        }
    }
    return true;
}

static ocba_pair_side with_pending(const ocba_selector *selector, size_t design)
{
    return (ocba_pair_side){&selector->designs[design], ocba_count(&selector->designs[design])};
}

/* Among the open rivals. Pending work is counted, so that many workers spread out. */
static weakest_pair find_weakest_pair(ocba_selector *selector, size_t leader, double bar)
{
    weakest_pair weakest = {OCBA_NONE, INFINITY, 0};
    ocba_pair_side best = with_pending(selector, leader);
    selector->work += selector->k;
    for (size_t i = 0; i < selector->k; i++) {
        if (i == leader || !ocba_is_open(&selector->designs[i]))
            continue;
        ocba_pair_side rival = with_pending(selector, i);
        ocba_evidence evidence = ocba_stop_evidence(selector, rival, best);
        double margin = evidence.rate - ocba_pair_bar(selector, bar, rival.n, best.n);
        if (margin < weakest.margin)
            weakest = (weakest_pair){i, margin, evidence.rivals_part};
    }
    return weakest;
}

static bool may_confirm(ocba_selector *selector)
{
    /* equal stays a baseline, and without the guard the pcs stop sees what the rules see. */
    if (selector->revision == 1 || selector->rule == OCBA_RULE_EQUAL ||
        (selector->stop == OCBA_STOP_PCS && !ocba_is_guarded(selector)))
        return false;
    /* A confirming pick costs a pass over the designs. The rule for a crowd returns to all of them.
     */
    if (selector->k > OCBA_CROWD_EXACT && ocba_is_crowded(selector))
        return false;
    return ocba_can_stop(selector);
}

/* A best design that starts unlucky can be left for good while two worse ones that tie take every
 * pick, and the stop then never comes. A count that grows as the root of the leader's brings it
 * back, for a share that vanishes. ocba-u-plus returns to such designs by itself. */
static size_t neglected_design(ocba_selector *selector, size_t leader)
{
    if (selector->stop == OCBA_STOP_PCS || selector->rule == OCBA_RULE_U_PLUS)
        return OCBA_NONE;
    size_t fewest = ocba_first_by(selector, OCBA_BY_FEWEST);
    double count = ocba_count(&selector->designs[fewest]);
    return NEGLECT * count * count < ocba_count(&selector->designs[leader]) ? fewest : OCBA_NONE;
}

ocba_pick ocba_confirming_pick(ocba_selector *selector)
{
    const ocba_pick none = {OCBA_NONE, OCBA_CONFIRM};
    if (!may_confirm(selector))
        return none;
    size_t leader = ocba_leader(selector);
    double bar = shared_bar(selector, leader);
    if (!plain_evidence_passes(selector, leader, bar))
        return (ocba_pick){neglected_design(selector, leader), OCBA_CONFIRM};
    weakest_pair weakest = find_weakest_pair(selector, leader, bar);
    if (weakest.rival == OCBA_NONE || (weakest.margin > 0 && selector->stop != OCBA_STOP_PCS))
        return none;
    /* Each of the two is picked in proportion to its part of the rate (Qin and You, 2023). */
    double draw = fmod(GOLDEN_RATIO * (selector->census.observed + selector->census.pending), 1);
    bool rivals_turn = draw < weakest.rivals_part || !ocba_is_open(&selector->designs[leader]);
    return (ocba_pick){rivals_turn ? weakest.rival : leader, OCBA_CONFIRM};
}
