/* A pair's evidence and its bar, under each revision of the method. */
#include "stops/evidence.h"

#include "stops/bars.h"

/* The variance S/N, or a constant design's stand-in. */
static double likeliest_variance(ocba_selector *selector, ocba_pair_side side)
{
    ocba_stats stats = side.design->stats;
    if (stats.squares > 0)
        return stats.squares / (double)stats.n;
    return ocba_pooled_variance(selector) / side.n;
}

static double guarded_variance(ocba_selector *selector, ocba_pair_side side)
{
    double variance = likeliest_variance(selector, side);
    if (!ocba_is_guarded(selector))
        return variance;
    return ocba_guard_widen(variance, ocba_pooled_variance(selector), side.n,
                            selector->guard_reach);
}

static double gap_between(const ocba_selector *selector, ocba_pair_side rival,
                          ocba_pair_side leader)
{
    return selector->indifference + ocba_lead(ocba_sample_mean(selector, leader.design),
                                              ocba_sample_mean(selector, rival.design));
}

static ocba_evidence weigh(double gap, double variance, double leader_variance, double n,
                           double leader_n)
{
    /* Without evidence, the design with fewer values is the one that holds it back. */
    if (gap <= 0 || n <= 0 || leader_n <= 0)
        return (ocba_evidence){0, n <= leader_n ? 1 : 0};
    ocba_pair pair = ocba_pair_solve(gap, variance, leader_variance, n, leader_n);
    return (ocba_evidence){pair.rate, n * pair.u / (2 * pair.rate)};
}

ocba_evidence ocba_plain_evidence(ocba_selector *selector, ocba_pair_side rival,
                                  ocba_pair_side leader)
{
    return weigh(gap_between(selector, rival, leader), likeliest_variance(selector, rival),
                 likeliest_variance(selector, leader), rival.n, leader.n);
}

ocba_evidence ocba_stop_evidence(ocba_selector *selector, ocba_pair_side rival,
                                 ocba_pair_side leader)
{
    if (selector->revision == 1)
        return ocba_plain_evidence(selector, rival, leader);
    return weigh(gap_between(selector, rival, leader), guarded_variance(selector, rival),
                 guarded_variance(selector, leader), rival.n - OCBA_STOP_DISCOUNT,
                 leader.n - OCBA_STOP_DISCOUNT);
}

/* The rate for known variances, since log(1 + y) is at most y. The factor covers rounding. */
double ocba_evidence_ceiling(ocba_selector *selector, ocba_pair_side rival, ocba_pair_side leader)
{
    double gap = gap_between(selector, rival, leader);
    double noise = likeliest_variance(selector, rival) / rival.n +
                   likeliest_variance(selector, leader) / leader.n;
    return gap / noise * gap / 2 * (1 + 1e-9);
}

double ocba_shared_bar(const ocba_selector *selector, double total, double leader_n)
{
    double k = (double)selector->k;
    if (selector->stop != OCBA_STOP_PROVEN)
        return ocba_empirical_bar(selector->level, total) +
               (selector->revision == 1 ? 0 : ocba_luck_toll(k, total, leader_n));
    /* Closed designs count too, since one may be closed because of its values. */
    return selector->revision == 1 ? 0 : ocba_proven_base(selector->level, k - 1);
}

double ocba_pair_bar(const ocba_selector *selector, double shared_bar, double n, double leader_n)
{
    if (selector->stop != OCBA_STOP_PROVEN)
        return shared_bar;
    if (selector->revision == 1)
        return ocba_rough_first_proven_bar(selector->level, (double)selector->k, n) +
               ocba_rough_first_proven_bar(selector->level, (double)selector->k, leader_n);
    return shared_bar + ocba_proven_toll(n) + ocba_proven_toll(leader_n);
}

/* Where no design has varied, a stand-in variance is a guess. The pcs stop needs none if every
 * design has a prior on its variance; the confidence stops go without priors. */
static bool rests_on_a_guess(ocba_selector *selector)
{
    if (selector->stop == OCBA_STOP_PCS && selector->census.constant == 0)
        return false;
    return ocba_pooled_is_guess(selector);
}

bool ocba_can_stop(ocba_selector *selector)
{
    if (selector->stop == OCBA_STOP_NONE || selector->census.compared < 2 ||
        selector->census.starting > 0)
        return false;
    return selector->revision == 1 || !rests_on_a_guess(selector);
}
