/* Where the doubt in an answer lies.
 *
 * Each design's prior ignores the others, so a crowd of barely sampled designs drags the PCS down
 * even when the leader is a good one. These figures tell that doubt from a close race. */
#include "selector/selector.h"

#include <stdlib.h>

/* With fewer values a variance is easily out by a factor of two, and the mean's tails are heavy. */
#define ENOUGH_VALUES 10
/* The chance with which the contenders hold the best, and that a suggested indifference gives. */
#define LEVEL 0.95
/* The race is close while the leader's chance against the well-sampled designs is under this. */
#define CLOSE 0.9
/* A 95% interval is this many standard deviations wide, if normal. */
#define INTERVAL_WIDTH 3.92
/* A rival with less chance of being best plays no part in the suggested indifference. */
#define NO_CHANCE 1e-9

typedef struct {
    double p_best;
    size_t design;
} candidate;

/* A well-sampled rival against the leader. */
typedef struct {
    double gap, se;
} race;

static bool is_well_sampled(const ocba_selector *selector, size_t design)
{
    return selector->designs[design].stats.n >= ENOUGH_VALUES;
}

static void split_doubt(const ocba_selector *selector, const ocba_estimate *estimates,
                        size_t leader, ocba_doubt *doubt)
{
    for (size_t i = 0; i < selector->k; i++) {
        if (i == leader || isnan(estimates[i].p_best))
            continue;
        if (is_well_sampled(selector, i)) {
            doubt->well_sampled++;
            doubt->p_well_sampled += estimates[i].p_best;
        } else {
            doubt->barely_sampled++;
            doubt->p_barely_sampled += estimates[i].p_best;
        }
    }
}

/* Only where each mean has a t distribution of its own can designs be left out of the integral. */
static ocba_status find_pcs_well_sampled(ocba_selector *selector, ocba_doubt *doubt)
{
    if (doubt->well_sampled == 0 || selector->model != &ocba_normal_model ||
        selector->question != &ocba_paper_question)
        return OCBA_OK;
    ocba_belief *beliefs = malloc(selector->k * sizeof *beliefs);
    if (!beliefs)
        return OCBA_NO_MEMORY;
    size_t leader = ocba_beliefs(selector, beliefs);
    for (size_t i = 0; i < selector->k; i++)
        if (i != leader && !is_well_sampled(selector, i))
            beliefs[i].compared = false;
    doubt->pcs_well_sampled =
        ocba_chances_of(beliefs, selector->k, leader, selector->indifference, NULL).pcs;
    free(beliefs);
    return isnan(doubt->pcs_well_sampled) ? OCBA_NO_MEMORY : OCBA_OK;
}

static int likeliest_first(const void *left, const void *right)
{
    const candidate *a = left, *b = right;
    if (a->p_best != b->p_best)
        return a->p_best > b->p_best ? -1 : 1;
    return a->design < b->design ? -1 : 1;
}

static ocba_status find_contenders(size_t k, const ocba_estimate *estimates, ocba_doubt *doubt,
                                   size_t *contenders, size_t room)
{
    candidate *candidates = malloc(k * sizeof *candidates);
    if (!candidates)
        return OCBA_NO_MEMORY;
    /* The designs left out here hold under 1 - LEVEL together, so none of them is needed. */
    size_t count = 0;
    for (size_t i = 0; i < k; i++)
        if (estimates[i].p_best >= (1 - LEVEL) / (double)k)
            candidates[count++] = (candidate){estimates[i].p_best, i};
    qsort(candidates, count, sizeof *candidates, likeliest_first);
    for (double held = 0; doubt->contenders < count && held < LEVEL; doubt->contenders++) {
        held += candidates[doubt->contenders].p_best;
        if (doubt->contenders < room)
            contenders[doubt->contenders] = candidates[doubt->contenders].design;
    }
    free(candidates);
    return OCBA_OK;
}

/* The leader's chance against these rivals, taking the means as normal and the races as
 * independent. They share the leader, so by Slepian's inequality the true chance is higher. Once
 * it is far under any level that it is compared with, the rest are skipped. */
static double rough_pcs(const race *races, size_t count, double indifference)
{
    double pcs = 1;
    for (size_t i = 0; i < count && pcs > CLOSE / 2; i++)
        pcs *= erfc(-(races[i].gap + indifference) / races[i].se * M_SQRT1_2) / 2;
    return pcs;
}

/* The least number with one significant digit at which the races are won with a chance of LEVEL. */
static double least_round_indifference(const race *races, size_t count, double widest_se)
{
    /* A normal tail at 8 standard errors is under 1e-15, which no number of rivals makes up. */
    int exponent = (int)ceil(log10(8 * widest_se));
    while (rough_pcs(races, count, pow(10, exponent)) >= LEVEL)
        exponent--;
    /* Dividing by a power of ten gives the double nearest to 0.3, which 3 * 0.1 does not. */
    double power = pow(10, abs(exponent)), indifference = NAN;
    for (int digit = 2; digit <= 10; digit++) {
        indifference = exponent < 0 ? digit / power : digit * power;
        if (rough_pcs(races, count, indifference) >= LEVEL)
            break;
    }
    return indifference;
}

static ocba_status suggest_indifference(const ocba_selector *selector,
                                        const ocba_estimate *estimates, size_t leader,
                                        ocba_doubt *doubt)
{
    if (selector->indifference > 0 || doubt->well_sampled == 0 ||
        !is_well_sampled(selector, leader))
        return OCBA_OK;
    race *races = malloc(doubt->well_sampled * sizeof *races);
    if (!races)
        return OCBA_NO_MEMORY;
    const ocba_estimate *best = &estimates[leader];
    size_t count = 0;
    double widest_se = 0;
    for (size_t i = 0; i < selector->k; i++) {
        const ocba_estimate *rival = &estimates[i];
        double se = hypot(rival->high - rival->low, best->high - best->low) / INTERVAL_WIDTH;
        if (i != leader && rival->p_best > NO_CHANCE && is_well_sampled(selector, i) && se > 0) {
            races[count++] = (race){fabs(best->mean - rival->mean), se};
            widest_se = fmax(widest_se, se);
        }
    }
    if (rough_pcs(races, count, 0) < CLOSE)
        doubt->suggested_indifference = least_round_indifference(races, count, widest_se);
    free(races);
    return OCBA_OK;
}

ocba_status ocba_locate_doubt(ocba_selector *selector, const ocba_estimate *estimates,
                              ocba_doubt *doubt, size_t *contenders, size_t room)
{
    if (!estimates || !doubt || (room > 0 && !contenders))
        return OCBA_INVALID;
    *doubt = (ocba_doubt){
        .enough = ENOUGH_VALUES, .pcs_well_sampled = NAN, .suggested_indifference = NAN};
    size_t leader = ocba_leader(selector);
    if (leader == OCBA_NONE || isnan(estimates[leader].p_best))
        return OCBA_UNDEFINED;
    split_doubt(selector, estimates, leader, doubt);
    ocba_status status = find_pcs_well_sampled(selector, doubt);
    if (status == OCBA_OK)
        status = find_contenders(selector->k, estimates, doubt, contenders, room);
    return status == OCBA_OK ? suggest_indifference(selector, estimates, leader, doubt) : status;
}
