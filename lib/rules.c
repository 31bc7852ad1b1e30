/* The five rules. */
#include "selector.h"
#include "student.h"

#include <string.h>

/* A rule picks the leader if its rivals' weights sum to over 1, and else the lowest key. */
typedef struct {
    double key, weight;
} score;

typedef score scorer(ocba_selector *selector, const ocba_design *rival, const ocba_design *leader,
                     double gap);

static score score_u(ocba_selector *selector, const ocba_design *rival, const ocba_design *leader,
                     double gap)
{
    ocba_pair pair =
        ocba_pair_solve(gap, ocba_variance(selector, rival), ocba_variance(selector, leader),
                        ocba_count(rival), ocba_count(leader));
    return (score){pair.rate, pair.leader_u / pair.u};
}

static score score_u_plus(ocba_selector *selector, const ocba_design *rival,
                          const ocba_design *leader, double gap)
{
    double raised = (leader->stats.squares + 2 * ocba_pooled_variance(selector)) /
                    ((double)leader->stats.n + 1);
    ocba_pair pair = ocba_pair_solve(gap, ocba_variance(selector, rival),
                                     fmax(ocba_variance(selector, leader), raised),
                                     ocba_count(rival), ocba_count(leader));
    return (score){pair.rate + log(ocba_count(rival)), pair.leader_u / pair.u};
}

static score score_k(ocba_selector *selector, const ocba_design *rival, const ocba_design *leader,
                     double gap)
{
    double v = ocba_variance(selector, rival), leader_v = ocba_variance(selector, leader);
    double n = ocba_count(rival), leader_n = ocba_count(leader), r = n / leader_n;
    return (score){gap / (v / n + leader_v / leader_n) * gap, r * r * (leader_v / v)};
}

static double improvement(ocba_selector *selector, const ocba_design *design, double gap)
{
    double scale = ocba_scale(selector, design, (double)design->pending), dof = ocba_dof(design);
    double z = fmax(-gap / scale, -1e100);
    return scale * (z * exp(ocba_t_log_cdf(z, dof)) +
                    (dof + z * z) / (dof - 1) * exp(ocba_t_log_pdf(z, dof)));
}

static score score_ei(ocba_selector *selector, const ocba_design *rival, const ocba_design *leader,
                      double gap)
{
    (void)leader;
    return (score){-improvement(selector, rival, gap), 0};
}

static const struct {
    const char *name;
    scorer *score;
} RULES[] = {
    [OCBA_RULE_U] = {"ocba-u", score_u}, [OCBA_RULE_U_PLUS] = {"ocba-u-plus", score_u_plus},
    [OCBA_RULE_K] = {"ocba-k", score_k}, [OCBA_RULE_EI] = {"ei", score_ei},
    [OCBA_RULE_EQUAL] = {"equal", NULL},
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

ocba_pick ocba_choose(ocba_selector *selector)
{
    if (selector->census.starting > 0 || selector->census.open == 0)
        return (ocba_pick){ocba_first_by(selector, OCBA_BY_FEWEST), OCBA_INITIAL};
    ocba_refresh_moments(selector);
    size_t leader = ocba_first_by(selector, OCBA_BY_OPEN_MEAN);
    if (selector->rule == OCBA_RULE_EQUAL || selector->census.open == 1) {
        size_t fewest = ocba_first_by(selector, OCBA_BY_FEWEST);
        return (ocba_pick){fewest, fewest == leader ? OCBA_LEADER : OCBA_CHALLENGER};
    }
    selector->summary.built[OCBA_BY_FEWEST] = false;
    if (selector->rule != OCBA_RULE_EI && selector->indifference == 0 &&
        ocba_leader_is_tied(selector, leader))
        return (ocba_pick){leader, OCBA_TIE};
    const ocba_design *best = &selector->designs[leader];
    size_t challenger = OCBA_NONE;
    score total = {0, 0};
    for (size_t i = 0; i < selector->k; i++) {
        const ocba_design *rival = &selector->designs[i];
        if (i == leader || !ocba_is_open(rival))
            continue;
        double gap = fmax(ocba_lead(best->mean, rival->mean), 0) + selector->indifference;
        score one = RULES[selector->rule].score(selector, rival, best, gap);
        total.weight += one.weight;
        if (challenger == OCBA_NONE || one.key < total.key) {
            total.key = one.key;
            challenger = i;
        }
    }
    bool leader_next = selector->rule == OCBA_RULE_EI ? improvement(selector, best, 0) >= -total.key
                                                      : total.weight > 1;
    return leader_next ? (ocba_pick){leader, OCBA_LEADER}
                       : (ocba_pick){challenger, OCBA_CHALLENGER};
}
