/* The three stops. Each needs every rival to be beaten, so the rival that was not beaten last time
 * is asked first, and usually settles the matter. */
#include "math/student.h"
#include "model/beliefs.h"
#include "question/paper.h"

#include <stdlib.h>

/* One design as a stop sees it. The count may be one that it has yet to reach. */
typedef struct {
    const ocba_design *design;
    double n;
} sample;

/* The variance S/N. */
static double likeliest_variance(ocba_selector *selector, sample s)
{
    ocba_stats stats = s.design->stats;
    if (stats.squares > 0)
        return stats.squares / (double)stats.n;
    return ocba_pooled_variance(selector) / s.n;
}

/* Z: the pair's rate, from the data alone. */
static double evidence(ocba_selector *selector, sample rival, sample leader)
{
    double gap = selector->indifference + ocba_lead(ocba_sample_mean(selector, leader.design),
                                                    ocba_sample_mean(selector, rival.design));
    if (gap <= 0)
        return 0;
    return ocba_pair_solve(gap, likeliest_variance(selector, rival),
                           likeliest_variance(selector, leader), rival.n, leader.n)
        .rate;
}

static double empirical_bar(const ocba_selector *selector, double total)
{
    return log((1 + log(total)) / (1 - selector->level));
}

/* The log of the error that the proven stop allows in one tail of one design at one size. */
static double log_allowance(const ocba_selector *selector, double n)
{
    return log((1 - selector->level) / (2 * (double)selector->k * n * (n - 1)));
}

/* h(N). */
static double proven_bar(const ocba_selector *selector, double n)
{
    double q = ocba_t_upper_quantile(log_allowance(selector, n), n - 1);
    return n / 2 * log1p(q * q / (n - 1));
}

/* At most h(N), without a quantile. With z the normal quantile, 2h >= z^2 (Wallace, 1959), and the
 * normal tail is at least its density over z + 1. */
static double proven_bar_floor(const ocba_selector *selector, double n)
{
    double depth = -log_allowance(selector, n);
    return depth - log(sqrt(2 * M_PI) * (sqrt(2 * depth) + 1));
}

/* At least h(N), since the tail above q is under (1 + q^2/dof)^(-dof/2). */
static double proven_bar_ceiling(const ocba_selector *selector, double n)
{
    return -log_allowance(selector, n) * n / (n - 1);
}

/* At most the chance that this rival alone overtakes the leader. A t is a normal with a random
 * scale, and by Jensen's inequality fixing the scales thins the tail. */
static double overtaking_floor(ocba_selector *selector, const ocba_design *rival,
                               const ocba_design *leader)
{
    double gap = ocba_lead(leader->mean, rival->mean) + selector->indifference;
    double scale = hypot(ocba_scale(selector, rival, 0), ocba_scale(selector, leader, 0));
    return erfc(gap / scale * M_SQRT1_2) / 2;
}

static bool passes_proven_bar(const ocba_selector *selector, double z, double n, double leader_n)
{
    if (z <= proven_bar_floor(selector, n) + proven_bar_floor(selector, leader_n))
        return false;
    return z > proven_bar_ceiling(selector, n) + proven_bar_ceiling(selector, leader_n) ||
           z > proven_bar(selector, n) + proven_bar(selector, leader_n);
}

/* For the pcs stop, this is needed but not enough. */
static bool beaten(ocba_selector *selector, sample rival, sample leader)
{
    if (selector->stop == OCBA_STOP_PCS)
        return overtaking_floor(selector, rival.design, leader.design) <= 1 - selector->level;
    double z = evidence(selector, rival, leader);
    if (selector->stop == OCBA_STOP_CONFIDENCE)
        return z > empirical_bar(selector, selector->census.observed);
    return passes_proven_bar(selector, z, rival.n, leader.n);
}

static sample observed(const ocba_selector *selector, size_t design)
{
    return (sample){&selector->designs[design], (double)selector->designs[design].stats.n};
}

static bool holds_out(ocba_selector *selector, size_t design, size_t leader)
{
    return design != leader && ocba_is_compared(selector, &selector->designs[design]) &&
           !beaten(selector, observed(selector, design), observed(selector, leader));
}

static bool all_beaten(ocba_selector *selector, size_t leader)
{
    size_t i = selector->paper->stop_witness;
    for (size_t asked = 0; asked < selector->k; asked++, i = i + 1 < selector->k ? i + 1 : 0) {
        if (holds_out(selector, i, leader)) {
            selector->paper->stop_witness = i;
            return false;
        }
    }
    return true;
}

static double log_pfs(ocba_selector *selector)
{
    ocba_belief *beliefs = malloc(selector->k * sizeof *beliefs);
    if (!beliefs)
        return NAN;
    size_t leader = ocba_beliefs(selector, beliefs);
    double result = ocba_log_pfs(beliefs, selector->k, leader, selector->indifference);
    free(beliefs);
    return result;
}

/* The cheapest reason to say no comes first. Only the quadrature says yes. */
static bool pcs_reached(ocba_selector *selector, size_t leader)
{
    if (holds_out(selector, selector->paper->stop_witness, leader))
        return false;
    bool fits = ocba_running_pfs_fits(selector, leader);
    if (fits && ocba_running_pfs_floor(selector) > 1 - selector->level)
        return false;
    if (!fits || ocba_running_pfs_drifted(selector)) {
        if (!all_beaten(selector, leader))
            return false;
        ocba_running_pfs_build(selector, leader);
        if (selector->paper->running_pfs && ocba_running_pfs_floor(selector) > 1 - selector->level)
            return false;
    }
    return log_pfs(selector) <= log1p(-selector->level);
}

static bool can_stop(const ocba_selector *selector)
{
    return selector->stop != OCBA_STOP_NONE && selector->census.compared >= 2 &&
           selector->census.starting == 0;
}

bool ocba_paper_stop_met(ocba_selector *selector)
{
    if (!can_stop(selector))
        return false;
    size_t leader = ocba_leader(selector);
    return selector->stop == OCBA_STOP_PCS ? pcs_reached(selector, leader)
                                           : all_beaten(selector, leader);
}

/* ---- The forecast: grow the designs towards their target shares until the stop would hold ---- */

#define FORECAST_PRECISION 1.02
#define FORECAST_HORIZON 1e18

/* The design once the study has `size` values in its target shares. None is taken back. */
static sample grown(const ocba_selector *selector, const ocba_estimate *estimates, size_t design,
                    double size)
{
    sample s = observed(selector, design);
    if (ocba_is_open(s.design) && estimates[design].target_share * size > s.n)
        s.n = estimates[design].target_share * size;
    return s;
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
static double overtaking(ocba_selector *selector, sample rival, sample leader)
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

/* Close to h(N), and far quicker. */
static double rough_proven_bar(const ocba_selector *selector, double n)
{
    return proven_bar_floor(selector, n) * n / (n - 1);
}

static bool would_stop(ocba_selector *selector, const ocba_estimate *estimates, double size)
{
    size_t best = ocba_leader(selector);
    sample leader = grown(selector, estimates, best, size);
    bool proven = selector->stop == OCBA_STOP_PROVEN;
    double bar = proven ? rough_proven_bar(selector, leader.n)
                        : empirical_bar(selector, grown_total(selector, estimates, size));
    double pcs = 1;
    for (size_t i = 0; i < selector->k && pcs >= selector->level; i++) {
        if (i == best || !ocba_is_compared(selector, &selector->designs[i]))
            continue;
        sample rival = grown(selector, estimates, i, size);
        if (selector->stop == OCBA_STOP_PCS)
            pcs *= 1 - overtaking(selector, rival, leader);
        else if (evidence(selector, rival, leader) <=
                 bar + (proven ? rough_proven_bar(selector, rival.n) : 0))
            return false;
    }
    return pcs >= selector->level;
}

double ocba_paper_samples_to_stop(ocba_selector *selector, const ocba_estimate *estimates)
{
    if (!can_stop(selector))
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
