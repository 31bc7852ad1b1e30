/* The three stops. Each needs every rival to be beaten, so the rival that was not beaten last time
 * is asked first, and usually settles the matter. */
#include "model/beliefs.h"
#include "question/paper.h"
#include "stops/bars.h"
#include "stops/evidence.h"

#include <stdlib.h>

/* At most the chance that this rival alone overtakes the leader. A t is a normal with a random
 * scale, and by Jensen's inequality fixing the scales thins the tail. */
static double overtaking_floor(ocba_selector *selector, const ocba_design *rival,
                               const ocba_design *leader)
{
    double gap = ocba_lead(leader->mean, rival->mean) + selector->indifference;
    double scale = hypot(ocba_scale(selector, rival, 0), ocba_scale(selector, leader, 0));
    return erfc(gap / scale * M_SQRT1_2) / 2;
}

/* For the pcs stop this is needed but not enough, and `shared_bar` plays no part. */
static bool is_beaten(ocba_selector *selector, ocba_pair_side rival, ocba_pair_side leader,
                      double shared_bar)
{
    if (selector->stop == OCBA_STOP_PCS)
        return overtaking_floor(selector, rival.design, leader.design) <= 1 - selector->level;
    if (ocba_evidence_ceiling(selector, rival, leader) < shared_bar)
        return false;
    double evidence = ocba_stop_evidence(selector, rival, leader).rate;
    if (selector->stop == OCBA_STOP_PROVEN && selector->revision == 1)
        return ocba_passes_first_proven_bar(selector->level, (double)selector->k, evidence, rival.n,
                                            leader.n);
    return evidence > ocba_pair_bar(selector, shared_bar, rival.n, leader.n);
}

static bool holds_out(ocba_selector *selector, size_t design, size_t leader, double shared_bar)
{
    selector->work++;
    return design != leader && ocba_is_compared(selector, &selector->designs[design]) &&
           !is_beaten(selector, ocba_as_observed(selector, design),
                      ocba_as_observed(selector, leader), shared_bar);
}

static bool all_beaten(ocba_selector *selector, size_t leader, double shared_bar)
{
    size_t i = selector->paper->stop_witness;
    for (size_t asked = 0; asked < selector->k; asked++, i = i + 1 < selector->k ? i + 1 : 0) {
        if (holds_out(selector, i, leader, shared_bar)) {
            selector->paper->stop_witness = i;
            return false;
        }
    }
    return true;
}

/* A quadrature passes over the designs about this many times. */
#define QUADRATURE_WORK 20

static double log_pfs(ocba_selector *selector)
{
    ocba_belief *beliefs = malloc(selector->k * sizeof *beliefs);
    if (!beliefs)
        return NAN;
    selector->work += QUADRATURE_WORK * selector->k;
    size_t leader = ocba_beliefs(selector, beliefs);
    double result = ocba_log_pfs(beliefs, selector->k, leader, selector->indifference);
    free(beliefs);
    return result;
}

/* The cheapest reason to say no comes first. Only the quadrature says yes. */
static bool pcs_reached(ocba_selector *selector, size_t leader)
{
    if (holds_out(selector, selector->paper->stop_witness, leader, NAN))
        return false;
    bool fits = ocba_running_pfs_fits(selector, leader);
    if (fits && ocba_running_pfs_floor(selector) > 1 - selector->level)
        return false;
    if (!fits || ocba_running_pfs_drifted(selector)) {
        if (!all_beaten(selector, leader, NAN))
            return false;
        ocba_running_pfs_build(selector, leader);
        if (selector->paper->running_pfs && ocba_running_pfs_floor(selector) > 1 - selector->level)
            return false;
    }
    return log_pfs(selector) <= log1p(-selector->level);
}

bool ocba_paper_stop_met(ocba_selector *selector)
{
    if (!ocba_can_stop(selector))
        return false;
    size_t leader = ocba_leader(selector);
    if (selector->stop == OCBA_STOP_PCS)
        return pcs_reached(selector, leader);
    double leader_n = ocba_as_observed(selector, leader).n;
    return all_beaten(selector, leader,
                      ocba_shared_bar(selector, selector->census.observed, leader_n));
}
