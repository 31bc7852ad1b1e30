/* Roughly how many more values a stop needs. The designs are grown towards their target shares,
 * with today's means and variances, until the stop would hold. */
#include "question/paper.h"
#include "stops/bars.h"
#include "stops/evidence.h"

/* The search ends once it has the size of the study to within this factor. */
#define FORECAST_PRECISION 1.02
#define FORECAST_HORIZON 1e18

/* The design once the study has `size` values in its target shares. None is taken back. */
static ocba_pair_side grown(const ocba_selector *selector, const ocba_estimate *estimates,
                            size_t design, double size)
{
    ocba_pair_side side = ocba_as_observed(selector, design);
    double target = estimates[design].target_share * size;
    /* Confirming picks make up the stop's discount, however small the design's share. */
    if (selector->revision >= 2 && selector->stop != OCBA_STOP_PCS)
        target += OCBA_STOP_DISCOUNT;
    if (ocba_is_open(side.design) && target > side.n)
        side.n = target;
    return side;
}

static double grown_total(const ocba_selector *selector, const ocba_estimate *estimates,
                          double size)
{
    double total = 0;
    for (size_t i = 0; i < selector->k; i++)
        total += grown(selector, estimates, i, size).n;
    return total;
}

/* Roughly the chance that the rival overtakes: Welch's t, made normal as by Wallace. */
static double overtaking(ocba_selector *selector, ocba_pair_side rival, ocba_pair_side leader)
{
    double gap = ocba_lead(leader.design->mean, rival.design->mean) + selector->indifference;
    double extra = rival.n - (double)rival.design->stats.n;
    double leader_extra = leader.n - (double)leader.design->stats.n;
    double own = ocba_scale(selector, rival.design, extra);
    double scale = hypot(own, ocba_scale(selector, leader.design, leader_extra));
    double part = own / scale * (own / scale), t = gap / scale;
    double dof = 1 / (part * part / (ocba_dof(rival.design) + extra) +
                      (1 - part) * (1 - part) / (ocba_dof(leader.design) + leader_extra));
    return erfc(sqrt((dof - 0.5) * log1p(t * t / dof) / 2)) / 2;
}

static bool would_stop(ocba_selector *selector, const ocba_estimate *estimates, double size)
{
    size_t best = ocba_leader(selector);
    ocba_pair_side leader = grown(selector, estimates, best, size);
    double bar = ocba_shared_bar(selector, grown_total(selector, estimates, size), leader.n);
    double pcs = 1;
    for (size_t i = 0; i < selector->k && pcs >= selector->level; i++) {
        if (i == best || !ocba_is_compared(selector, &selector->designs[i]))
            continue;
        ocba_pair_side rival = grown(selector, estimates, i, size);
        if (selector->stop == OCBA_STOP_PCS)
            pcs *= 1 - overtaking(selector, rival, leader);
        else if (ocba_stop_evidence(selector, rival, leader).rate <=
                 ocba_pair_bar(selector, bar, rival.n, leader.n))
            return false;
    }
    return pcs >= selector->level;
}

double ocba_paper_samples_to_stop(ocba_selector *selector, const ocba_estimate *estimates)
{
    if (!ocba_can_stop(selector))
        return NAN;
    if (ocba_paper_stop_met(selector))
        return 0;
    if (isnan(estimates[ocba_leader(selector)].target_share))
        return NAN;
    double low = 1, high = selector->census.observed;
    while (!would_stop(selector, estimates, high)) {
        if (high > FORECAST_HORIZON)
            return NAN;
        low = high;
        high *= 4;
    }
    while (high > low * FORECAST_PRECISION) {
        double middle = sqrt(low * high);
        if (would_stop(selector, estimates, middle))
            high = middle;
        else
            low = middle;
    }
    return fmax(1, ceil(grown_total(selector, estimates, high) - selector->census.observed));
}
