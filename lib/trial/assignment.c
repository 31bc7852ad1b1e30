/* Randomised assignment: shuffled blocks at first, then a draw that leans towards the rule. */
#include "trial/assignment.h"

#include "selector/selector.h"

/* The part of each draw that follows the rule. The rest is shared equally. */
#define RULE_PART 0.8
/* Floors such as ten of 0.1 may sum to a little over 1. */
#define SUM_SLACK 1e-9

bool ocba_counts_and_floors_valid(const ocba_selector *selector, const int64_t *assigned,
                                  const double *min_shares)
{
    double sum = 0;
    for (size_t i = 0; i < selector->k; i++) {
        if (assigned[i] < 0 || (min_shares && !(min_shares[i] >= 0)))
            return false;
        sum += min_shares && selector->designs[i].availability != OCBA_CLOSED ? min_shares[i] : 0;
    }
    return sum <= 1 + SUM_SLACK;
}

/* Each open design's part of the places left in a block that holds n0 of each. False if the counts
 * do not lie within one block, as after a design is added. */
static bool places_left(const ocba_selector *selector, const int64_t *assigned, double *shares)
{
    int64_t fewest = INT64_MAX, n0 = selector->n0;
    for (size_t i = 0; i < selector->k; i++)
        if (ocba_is_open(&selector->designs[i]) && assigned[i] < fewest)
            fewest = assigned[i];
    int64_t start = fewest - fewest % n0;
    double places = 0;
    for (size_t i = 0; i < selector->k; i++) {
        shares[i] = ocba_is_open(&selector->designs[i]) ? (double)(n0 - (assigned[i] - start)) : 0;
        if (shares[i] < 0)
            return false;
        places += shares[i];
    }
    for (size_t i = 0; i < selector->k; i++)
        shares[i] /= places;
    return true;
}

void ocba_rule_shares(ocba_selector *selector, size_t picks, double *shares)
{
    size_t open = selector->census.open;
    for (size_t i = 0; i < selector->k; i++)
        shares[i] = 0;
    /* The picks are made as if there were no stop and no budget, so that an audit needs neither.
     * The equal part of each draw already returns to a design that holds a stop up. */
    ocba_stop stop = selector->stop;
    int64_t budget = selector->budget;
    selector->stop = OCBA_STOP_NONE;
    selector->budget = 0;
    for (size_t i = 0; i < picks; i++)
        shares[ocba_next(selector).design]++;
    selector->stop = stop;
    selector->budget = budget;
    for (size_t i = 0; i < selector->k; i++) {
        if (shares[i] > 0)
            ocba_set_pending(selector, i, selector->designs[i].pending - (int64_t)shares[i]);
        /* The design's picks for every `open` of them: 1 on average. */
        double rate = shares[i] * ((double)open / (double)picks);
        if (ocba_is_open(&selector->designs[i]))
            shares[i] = (RULE_PART * rate + (1 - RULE_PART)) / (double)open;
    }
}

/* Floors up to `met` are left out: the caller meets them in another way. */
static double floor_of(const ocba_selector *selector, const double *min_shares, double met,
                       size_t design)
{
    bool counts = ocba_is_open(&selector->designs[design]) && min_shares[design] > met;
    return counts ? min_shares[design] : 0;
}

/* Finds the factor at which max(floor, factor x share) sums to 1. Lowering the factor can push
 * more designs onto their floors, so it takes up to k rounds. */
static void raise_to_floors(const ocba_selector *selector, const double *min_shares, double met,
                            double *shares)
{
    double factor = 1;
    for (size_t round = 0; round < selector->k; round++) {
        double raised = 0, rest = 0;
        for (size_t i = 0; i < selector->k; i++) {
            double floor = floor_of(selector, min_shares, met, i);
            if (factor * shares[i] < floor)
                raised += floor;
            else
                rest += shares[i];
        }
        double lower = rest > 0 && raised < 1 ? (1 - raised) / rest : 0;
        if (raised == 0 || lower >= factor)
            break;
        factor = lower;
    }
    for (size_t i = 0; i < selector->k; i++)
        shares[i] = fmax(factor * shares[i], floor_of(selector, min_shares, met, i));
}

void ocba_raise_to_floors(const ocba_selector *selector, const double *min_shares, double *shares)
{
    if (min_shares)
        raise_to_floors(selector, min_shares, 0, shares);
}

bool ocba_block_shares(const ocba_selector *selector, const int64_t *assigned,
                       const double *min_shares, double *shares)
{
    if (!selector->census.starting || !places_left(selector, assigned, shares))
        return false;
    /* A whole block gives each design an equal share. */
    if (min_shares)
        raise_to_floors(selector, min_shares, 1 / (double)selector->census.open, shares);
    return true;
}

ocba_status ocba_assignment_probabilities(ocba_selector *selector, const int64_t *assigned,
                                          const double *min_shares, double *probabilities)
{
    if (!ocba_counts_and_floors_valid(selector, assigned, min_shares))
        return OCBA_INVALID;
    if (selector->census.open == 0)
        return OCBA_UNDEFINED;
    if (!ocba_block_shares(selector, assigned, min_shares, probabilities)) {
        ocba_rule_shares(selector, selector->census.open, probabilities);
        ocba_raise_to_floors(selector, min_shares, probabilities);
    }
    return OCBA_OK;
}

size_t ocba_assignment_draw(const double *probabilities, size_t k, double draw)
{
    size_t design = OCBA_NONE;
    double below = 0;
    for (size_t i = 0; i < k; i++) {
        if (!(probabilities[i] > 0))
            continue;
        design = i;
        below += probabilities[i];
        if (draw < below)
            break;
    }
    return design; /* the last one, if rounding left the sum short of the draw */
}
