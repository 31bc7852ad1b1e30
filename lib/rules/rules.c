/* The five rules. docs/method.md describes them. */
#include "math/student.h"
#include "rules/confirm.h"
#include "rules/rivals.h"

#include <float.h>
#include <string.h>

/* Further out, z^2 would overflow, and the improvement is 0 anyway. */
#define FARTHEST_Z 1e100
/* A rival with the leader's improvement, to the precision of a key, leaves the leader the pick. */
#define EI_TIED 1e-9
/* The cache of scores needs to know how far a key can move when a variance does. Scaling a variance
 * scales the rate r by no more. ocba-u-plus's key is r + log(N sqrt(r + 1/pi)), which is at least
 * r, and whose slope in r is at most 1 + pi/2: so its log moves at most this many times as far. */
#define PLUS_ELASTICITY (1 + M_PI_2)

static ocba_scorer *pair_scorer(void)
{
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq"))
        return ocba_score_pairs_avx512;
    if (__builtin_cpu_supports("avx2"))
        return ocba_score_pairs_avx2;
#endif
    return ocba_score_pairs_portable;
}

static double gap_to(const ocba_matchup *matchup, const ocba_design *rival)
{
    double lead = ocba_lead(matchup->mean, rival->mean);
    return (lead > 0 ? lead : 0) + matchup->selector->indifference;
}

static void score_known_variance(const ocba_block *block, const ocba_matchup *matchup,
                                 unsigned lanes, ocba_scores *scores)
{
    for (; lanes; lanes &= lanes - 1) {
        int i = __builtin_ctz(lanes);
        scores->key[i] = OCBA_NO_KEY;
        scores->weight[i] = 0;
        if (block->count[i] == 0)
            continue;
        double variance = fmax(block->variance[i], matchup->pooled * block->pooled_part[i]);
        double gap = gap_to(matchup, &block->designs[i]), r = block->count[i] / matchup->count;
        double noise = variance / block->count[i] + matchup->variance / matchup->count;
        scores->key[i] = fmin(gap / fmax(noise, DBL_MIN) * gap, OCBA_MAX_KEY);
        scores->weight[i] = r * r * (matchup->variance / variance);
    }
}

static double improvement(ocba_selector *selector, const ocba_design *design, double gap)
{
    double scale =
        ocba_scale_with(design, ocba_variance(selector, design), (double)design->pending);
    double dof = ocba_dof(design);
    double z = fmax(-gap / scale, -FARTHEST_Z);
    return scale * (z * exp(ocba_t_log_cdf(z, dof)) +
                    (dof + z * z) / (dof - 1) * exp(ocba_t_log_pdf(z, dof)));
}

static void score_improvement(const ocba_block *block, const ocba_matchup *matchup, unsigned lanes,
                              ocba_scores *scores)
{
    for (; lanes; lanes &= lanes - 1) {
        int i = __builtin_ctz(lanes);
        scores->key[i] = OCBA_NO_KEY;
        scores->weight[i] = 0;
        if (block->count[i] > 0) {
            const ocba_design *rival = &block->designs[i];
            double gain = improvement(matchup->selector, rival, gap_to(matchup, rival));
            scores->key[i] = 1 / fmax(gain, 1 / OCBA_MAX_KEY);
        }
    }
}

static ocba_pick pick(size_t design, size_t leader)
{
    return (ocba_pick){design, design == leader ? OCBA_LEADER : OCBA_CHALLENGER};
}

/* Algorithm 1. */
static ocba_pick balance(ocba_selector *selector, size_t leader, ocba_scoring scoring)
{
    if (selector->indifference == 0 && ocba_leader_is_tied(selector, leader))
        return (ocba_pick){leader, OCBA_TIE};
    return pick(ocba_rivals_judge(selector, leader, scoring).design, leader);
}

/* Without a stop this is the paper's rule, whatever the values. With one it follows the guard, as
 * the stop does: a best design that began with a run of zeros would otherwise be left for good. */
static ocba_pick next_u(ocba_selector *selector, size_t leader)
{
    double reach = selector->stop == OCBA_STOP_NONE ? 0 : selector->guard_reach;
    return balance(selector, leader, (ocba_scoring){pair_scorer(), 1, reach});
}

/* A leader with a few lucky, close values looks certain, and Algorithm 1 would leave it alone. So
 * it is first brought up to the root of the total count, a share that vanishes in the limit. */
static ocba_pick next_u_plus(ocba_selector *selector, size_t leader)
{
    if (ocba_is_crowded(selector))
        return pick(ocba_crowd_pick(selector, leader), leader);
    double count = ocba_count(&selector->designs[leader]);
    if (count * count < selector->census.observed + selector->census.pending)
        return pick(leader, leader);
    return balance(selector, leader,
                   (ocba_scoring){pair_scorer(), PLUS_ELASTICITY, selector->guard_reach});
}

static ocba_pick next_k(ocba_selector *selector, size_t leader)
{
    return balance(selector, leader, (ocba_scoring){score_known_variance, 1});
}

static ocba_pick next_ei(ocba_selector *selector, size_t leader)
{
    ocba_choice rival = ocba_rivals_judge(selector, leader, (ocba_scoring){score_improvement, 0});
    bool better = rival.key * improvement(selector, &selector->designs[leader], 0) < 1 - EI_TIED;
    return pick(better ? rival.design : leader, leader);
}

static ocba_pick next_equal(ocba_selector *selector, size_t leader)
{
    return pick(ocba_first_by(selector, OCBA_BY_FEWEST), leader);
}

/* `next` picks among the ready designs, of which there are at least two. */
static const struct {
    const char *name;
    ocba_pick (*next)(ocba_selector *selector, size_t leader);
} RULES[] = {
    [OCBA_RULE_U] = {"ocba-u", next_u},        [OCBA_RULE_U_PLUS] = {"ocba-u-plus", next_u_plus},
    [OCBA_RULE_K] = {"ocba-k", next_k},        [OCBA_RULE_EI] = {"ei", next_ei},
    [OCBA_RULE_EQUAL] = {"equal", next_equal},
};

const char *ocba_rule_name(ocba_rule rule)
{
    return (size_t)rule < sizeof RULES / sizeof *RULES ? RULES[rule].name : NULL;
}

ocba_status ocba_rule_from_name(const char *name, ocba_rule *rule)
{
    for (ocba_rule known = 0; name && ocba_rule_name(known); known++) {
        if (strcmp(name, RULES[known].name) == 0) {
            *rule = known;
            return OCBA_OK;
        }
    }
    return OCBA_INVALID;
}

ocba_pick ocba_paper_next(ocba_selector *selector)
{
    ocba_refresh_posteriors(selector);
    size_t leader = ocba_first_by(selector, OCBA_BY_OPEN_MEAN);
    if (ocba_ready_count(selector) == 1)
        return pick(leader, leader);
    ocba_pick confirming = ocba_confirming_pick(selector);
    if (confirming.design != OCBA_NONE)
        return confirming;
    return RULES[selector->rule].next(selector, leader);
}
