/* What is known of all designs together: who leads, who has had least, and the pooled variance.
 * Each is a binary tree, so a change costs O(log k) and leaves no trace of the path taken. */
#include "selector/selector.h"

#include <float.h>
#include <stdlib.h>

#define NOBODY UINT32_MAX

bool ocba_standings_init(ocba_standings *standings, size_t capacity)
{
    size_t nodes = 2 * capacity;
    double *memory = malloc(nodes * (sizeof(double) + OCBA_ORDERS * sizeof(uint32_t)));
    if (!memory)
        return false;
    standings->squares = memory;
    for (int order = 0; order < OCBA_ORDERS; order++)
        standings->winners[order] = (uint32_t *)(memory + nodes) + order * nodes;
    ocba_standings_forget(standings);
    return true;
}

void ocba_standings_free(ocba_standings *standings)
{
    free(standings->squares);
}

void ocba_standings_forget(ocba_standings *standings)
{
    for (int order = 0; order < OCBA_ORDERS; order++)
        standings->built[order] = false;
    standings->squares_built = false;
    standings->stand_in = NAN;
}

/* The design, if it takes part in the order. */
static inline uint32_t entrant(const ocba_selector *selector, ocba_order order, size_t index)
{
    if (index >= selector->k)
        return NOBODY;
    const ocba_design *design = &selector->designs[index];
    if (order != OCBA_BY_FEWEST && isnan(design->mean.origin))
        return NOBODY;
    bool takes_part = ocba_is_open(design);
    if (order == OCBA_BY_OPEN_MEAN)
        takes_part = ocba_is_ready(selector, design);
    else if (order == OCBA_BY_COMPARED_MEAN)
        takes_part = ocba_is_compared(selector, design);
    return takes_part ? (uint32_t)index : NOBODY;
}

/* Among equal means the lowest count wins, then the first. The reported leader goes by observed
 * values alone, so that handing out work does not change it. */
static inline uint32_t match(const ocba_selector *selector, ocba_order order, uint32_t first,
                             uint32_t second)
{
    if (first == NOBODY || second == NOBODY)
        return first == NOBODY ? second : first;
    const ocba_design *a = &selector->designs[first], *b = &selector->designs[second];
    double lead = order == OCBA_BY_FEWEST ? 0 : ocba_lead(a->mean, b->mean);
    if (lead != 0)
        return lead > 0 ? first : second;
    if (order == OCBA_BY_COMPARED_MEAN)
        return a->stats.n <= b->stats.n ? first : second;
    return a->stats.n + a->pending <= b->stats.n + b->pending ? first : second;
}

/* Plays the design's matches again, up to the first whose winner is another design, as before. */
static inline void replay(ocba_selector *selector, ocba_order order, size_t design)
{
    if (!selector->standings.built[order])
        return;
    uint32_t *winners = selector->standings.winners[order];
    size_t node = selector->capacity + design;
    winners[node] = entrant(selector, order, design);
    for (node /= 2; node > 0; node /= 2) {
        uint32_t winner = match(selector, order, winners[2 * node], winners[2 * node + 1]);
        if (winner == winners[node] && winner != design)
            return;
        winners[node] = winner;
    }
}

size_t ocba_first_by(ocba_selector *selector, ocba_order order)
{
    uint32_t *winners = selector->standings.winners[order];
    if (!selector->standings.built[order]) {
        for (size_t i = 0; i < selector->capacity; i++)
            winners[selector->capacity + i] = entrant(selector, order, i);
        for (size_t node = selector->capacity - 1; node > 0; node--)
            winners[node] = match(selector, order, winners[2 * node], winners[2 * node + 1]);
        selector->standings.built[order] = true;
        selector->work += selector->k;
    }
    return winners[1] == NOBODY ? OCBA_NONE : winners[1];
}

/* The runner-up can have lost only to the leader, so it is one of the log k that the leader met. */
bool ocba_leader_is_tied(const ocba_selector *selector, size_t leader)
{
    const uint32_t *winners = selector->standings.winners[OCBA_BY_OPEN_MEAN];
    ocba_mean best = selector->designs[leader].mean;
    for (size_t node = selector->capacity + leader; node > 1; node /= 2) {
        uint32_t met = winners[node ^ 1];
        if (met != NOBODY && ocba_lead(best, selector->designs[met].mean) <= 0)
            return true;
    }
    return false;
}

static double pooled_squares(const ocba_selector *selector, size_t index)
{
    if (index >= selector->k || selector->designs[index].availability == OCBA_CLOSED)
        return 0;
    return selector->designs[index].stats.squares;
}

void ocba_standings_count_changed(ocba_selector *selector, size_t design)
{
    replay(selector, OCBA_BY_FEWEST, design);
    replay(selector, OCBA_BY_OPEN_MEAN, design);
}

void ocba_standings_design_changed(ocba_selector *selector, size_t design)
{
    ocba_standings_count_changed(selector, design);
    replay(selector, OCBA_BY_COMPARED_MEAN, design);
    if (!selector->standings.squares_built)
        return;
    double *squares = selector->standings.squares, sum = pooled_squares(selector, design);
    size_t node = selector->capacity + design;
    for (; node > 1; node /= 2) {
        squares[node] = sum;
        sum += squares[node ^ 1];
    }
    squares[1] = sum;
}

/* Where no design has varied, the gaps are the only scale there is: take their mean square.
 * Without gaps either, the scale hardly matters. */
static double variance_between_designs(ocba_selector *selector)
{
    const ocba_design *best = NULL, *end = selector->designs + selector->k;
    for (const ocba_design *design = selector->designs; design < end; design++)
        if (design->availability != OCBA_CLOSED && !isnan(design->mean.origin) &&
            (!best || ocba_lead(design->mean, best->mean) > 0))
            best = design;
    selector->work += 2 * selector->k;
    double squares = 0, gaps = 0;
    for (const ocba_design *design = selector->designs; best && design < end; design++) {
        double gap = ocba_lead(best->mean, design->mean);
        if (design->availability != OCBA_CLOSED && gap > 0) {
            squares += gap * gap;
            gaps++;
        }
    }
    if (squares > DBL_MIN * gaps)
        return squares / gaps;
    double indifference = selector->indifference;
    return indifference * indifference > DBL_MIN ? indifference * indifference : 1;
}

bool ocba_pooled_is_guess(ocba_selector *selector)
{
    ocba_standings *standings = &selector->standings;
    if (!standings->squares_built) {
        for (size_t i = 0; i < selector->capacity; i++)
            standings->squares[selector->capacity + i] = pooled_squares(selector, i);
        for (size_t node = selector->capacity - 1; node > 0; node--)
            standings->squares[node] =
                standings->squares[2 * node] + standings->squares[2 * node + 1];
        standings->squares_built = true;
        selector->work += selector->k;
    }
    return !(selector->census.dof > 0 && standings->squares[1] > DBL_MIN * selector->census.dof);
}

double ocba_pooled_variance(ocba_selector *selector)
{
    ocba_standings *standings = &selector->standings;
    if (!ocba_pooled_is_guess(selector))
        return standings->squares[1] / selector->census.dof;
    if (isnan(standings->stand_in))
        standings->stand_in = variance_between_designs(selector);
    return standings->stand_in;
}
