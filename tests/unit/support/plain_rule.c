#include "unit/support/plain_rule.h"

#include <math.h>
#include <stdlib.h>

/* The studies that use this have values of about 1. */
#define TIE 1e-12

plain_study plain_new(size_t k, ocba_rule rule, double indifference)
{
    plain_design *designs = calloc(k, sizeof *designs);
    if (!designs)
        abort();
    return (plain_study){k, designs, rule == OCBA_RULE_U_PLUS, indifference};
}

void plain_free(plain_study *study)
{
    free(study->designs);
}

void plain_observe(plain_study *study, size_t design, double value)
{
    plain_design *observed = &study->designs[design];
    ocba_stats_add(&observed->stats, value);
    observed->pending -= observed->pending > 0;
    observed->offset = observed->stats.sum / (double)observed->stats.n;
    observed->variance = observed->stats.squares / (double)(observed->stats.n - 1);
}

static double count(const plain_design *design)
{
    return (double)(design->stats.n + design->pending);
}

static double lead(const plain_design *a, const plain_design *b)
{
    double difference = (a->stats.origin - b->stats.origin) + (a->offset - b->offset);
    return fabs(difference) < TIE ? 0 : difference;
}

static double variance(const plain_design *design, double pooled)
{
    return design->variance > 0 ? design->variance : pooled / (double)design->stats.n;
}

typedef struct {
    size_t leader;
    double pooled, total;
} survey;

static survey survey_designs(const plain_study *study)
{
    const plain_design *best = study->designs;
    double squares = 0, dof = 0, total = 0;
    for (const plain_design *design = study->designs; design < study->designs + study->k;
         design++) {
        total += count(design);
        if (design->closed)
            continue;
        squares += design->stats.squares;
        dof += (double)(design->stats.n - 1);
        double ahead = best->closed ? 1 : lead(design, best);
        if (ahead > 0 || (ahead == 0 && count(design) < count(best)))
            best = design;
    }
    return (survey){(size_t)(best - study->designs), squares / dof, total};
}

plain_pick plain_next(const plain_study *study)
{
    survey all = survey_designs(study);
    const plain_design *leader = &study->designs[all.leader];
    if (!(all.pooled > 0))
        return (plain_pick){all.leader, 0};
    if (study->plus && count(leader) * count(leader) < all.total)
        return (plain_pick){all.leader, 1};
    double spent = study->plus ? 1 : 0, leader_variance = variance(leader, all.pooled);
    double weight = 0, lowest = INFINITY, second = INFINITY;
    size_t challenger = all.leader;
    for (size_t i = 0; i < study->k; i++) {
        const plain_design *rival = &study->designs[i];
        if (rival == leader || rival->closed)
            continue;
        double gap = lead(leader, rival) + study->indifference;
        if (gap == 0)
            return (plain_pick){all.leader, 1};
        ocba_pair pair = ocba_pair_solve(gap, variance(rival, all.pooled), leader_variance,
                                         count(rival) - spent, count(leader) - spent);
        double key = pair.rate;
        if (study->plus)
            key += log(count(rival) * sqrt(pair.rate + M_1_PI));
        weight += pair.leader_u / pair.u;
        if (key < lowest) {
            second = lowest;
            lowest = key;
            challenger = i;
        } else if (key < second) {
            second = key;
        }
    }
    if (weight > 1)
        return (plain_pick){all.leader, weight - 1};
    return (plain_pick){challenger, fmin(1 - weight, second / lowest - 1)};
}
