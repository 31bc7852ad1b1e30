/* pair.c's method on several pairs at once. Each pair_*.c includes this with its own
 *
 *     LANES    doubles in a vector
 *     TARGET   attribute that allows its instructions
 *     ANY(m)   whether any lane of a mask is set
 *     BLEND    if it has one instruction for `choose`
 *     SCORER   name for the result
 *
 * Only IEEE's exactly rounded operations are used, and a lane that has converged stands still, so
 * neither the width nor a lane's neighbours change a bit of its result. */
#include "rules/pair.h"
#include "rules/scores.h"

#include <string.h>

#define HELPER static inline __attribute__((always_inline)) TARGET

typedef double vector __attribute__((vector_size(LANES * sizeof(double))));
typedef uint64_t mask __attribute__((vector_size(LANES * sizeof(double))));

typedef struct {
    vector n, spread;
} side;

/* Newton's method from one end. A lane is lost if it finds that this end has no root. */
typedef struct {
    vector x;
    mask moving, lost;
} search;

typedef struct {
    side rival, leader;
    vector count, inflection;
    mask present;     /* the lanes that hold a rival */
    search low, high; /* from the rival's end, and from the leader's */
} problem;

typedef struct {
    vector u, leader_u, rate;
} solution;

/* x in every lane. */
HELPER vector all(double x)
{
    return x - (vector){0};
}

HELPER vector load(const double *from)
{
    vector loaded;
    memcpy(&loaded, from, sizeof loaded);
    return loaded;
}

HELPER vector choose(mask first, vector a, vector b)
{
#ifdef BLEND
    return BLEND(first, a, b);
#else
    return (vector)((first & (mask)a) | (~first & (mask)b));
#endif
}

HELPER vector larger(vector a, vector b)
{
    return choose((mask)(a > b), a, b);
}

/* For finite z > -1, to a few roundings. With 1 + z = 2^e (1 + f) and 1 + f within a factor of
 * sqrt(2) of 1, log(1 + f) = 2 atanh(s) for s = f / (2 + f), whose series needs ten terms.
 * math/lanes.h has the same method, but rounds differently, and a trial's picks rest on these bits.
 */
HELPER vector log_1p(vector z)
{
    /* The bits of the doubles 1, sqrt(1/2) and 2^52. */
    const uint64_t one = 0x3ff0000000000000, root_half = 0x3fe6a09e667f3bcd;
    const uint64_t two_to_52 = 0x4330000000000000;
    /* e + 1023, as an integer. Set in the low bits of 2^52, it reads as a double. */
    mask bits = (mask)(1 + z), biased = (bits + (one - root_half)) >> 52;
    vector e = (vector)(biased | two_to_52) - (0x1p52 + 1023);
    /* Taking e off the exponent leaves 1 + f. Where e is 0, z itself has more digits. */
    vector f = choose((mask)(e == 0), z, (vector)(bits + one - (biased << 52)) - 1);
    vector s = f / (2 + f), q = s * s, q2 = q * q, q4 = q2 * q2;
    vector head = (2 + q * (2. / 3)) + q2 * (2. / 5 + q * (2. / 7));
    vector middle = (2. / 9 + q * (2. / 11)) + q2 * (2. / 13 + q * (2. / 15));
    vector tail = 2. / 17 + q * (2. / 19);
    return e * M_LN2 + s * (head + q4 * (middle + q4 * tail));
}

HELPER vector spread(vector variance, vector inverse_gap)
{
    vector ratio = larger(variance * inverse_gap * inverse_gap, all(OCBA_MIN_SPREAD));
    return choose((mask)(ratio < OCBA_MAX_SPREAD), ratio, all(OCBA_MAX_SPREAD));
}

/* Newton's first step, from 0. */
HELPER search start(side near, side far, vector limit, mask wanted)
{
    vector push = far.n * near.spread, x = push / (near.n * (far.spread + 1) + push);
    mask inside = (mask)(x <= limit);
    return (search){x, wanted & inside, ~inside};
}

/* One more step of Newton's method, in the lanes that are still moving. */
HELPER search climb(search at, side near, side far, vector limit)
{
    vector x = at.x, y = 1 - x;
    vector pull = near.n * (far.spread + y * y), push = far.n * (near.spread + x * x);
    vector slope = pull + push - 2 * (near.n + far.n) * x * y;
    vector step = (y * push - x * pull) / slope, next = x + step;
    mask inside = (mask)(slope > 0) & (mask)(next <= limit), advancing = at.moving & inside;
    return (search){choose(advancing, next, x),
                    advancing & (mask)(step > OCBA_PAIR_CONVERGED * next),
                    at.lost | (at.moving & ~inside)};
}

HELPER solution evaluate(vector x, vector y, side rival, side leader)
{
    vector u = log_1p(x / rival.spread * x), leader_u = log_1p(y / leader.spread * y);
    return (solution){u, leader_u, (rival.n * u + leader.n * leader_u) * 0.5};
}

/* Against a leader with far more values, most rivals have no low root at all. */
HELPER void advance(problem *p)
{
    if (ANY(p->low.moving))
        p->low = climb(p->low, p->rival, p->leader, p->inflection);
    p->high = climb(p->high, p->leader, p->rival, 1 - p->inflection);
}

HELPER vector high_root(const problem *p)
{
    return choose(p->high.lost, 1 - p->inflection, p->high.x);
}

/* At the low root, or the high one where there is no other. */
HELPER solution first_solution(const problem *p)
{
    vector y = high_root(p);
    return evaluate(choose(p->low.lost, 1 - y, p->low.x), choose(p->low.lost, y, 1 - p->low.x),
                    p->rival, p->leader);
}

/* Where there are two roots, the high one wins only if its rate is clearly lower. */
HELPER solution best_solution(const problem *p, solution first)
{
    mask both = p->present & ~(p->low.lost | p->high.lost);
    if (!ANY(both))
        return first;
    solution other = evaluate(1 - p->high.x, p->high.x, p->rival, p->leader);
    mask better = both & (mask)(other.rate * OCBA_TIED < first.rate);
    return (solution){choose(better, other.u, first.u),
                      choose(better, other.leader_u, first.leader_u),
                      choose(better, other.rate, first.rate)};
}

HELPER vector gaps(const ocba_block *block, const ocba_matchup *matchup, int first)
{
    vector lead = (matchup->mean.origin - load(block->origin + first)) +
                  (matchup->mean.offset - load(block->offset + first));
    mask apart = (mask)(lead > matchup->mean.slack + load(block->slack + first));
    return (vector)(apart & (mask)lead) + matchup->selector->indifference;
}

/* Loads the pairs from lane `first` on, and takes Newton's first step from both ends. */
HELPER problem pose(const ocba_block *block, const ocba_matchup *matchup, int first)
{
    /* ocba-u-plus counts degrees of freedom, not values. */
    double spent = matchup->selector->rule == OCBA_RULE_U_PLUS ? 1 : 0;
    vector count = load(block->count + first), inverse_gap = 1 / gaps(block, matchup, first);
    vector own = load(block->variance + first), part = load(block->pooled_part + first);
    vector variance = larger(own, matchup->guarded ? own + (matchup->pooled - own) * part
                                                   : matchup->pooled * part);
    problem p;
    p.present = (mask)(count > 0);
    p.count = choose(p.present, count, all(2)); /* any valid count, for an empty lane */
    p.rival = (side){p.count - spent, spread(variance, inverse_gap)};
    p.leader = (side){all(matchup->count - spent), spread(all(matchup->variance), inverse_gap)};
    p.inflection = (2 * p.rival.n + p.leader.n) / (3 * (p.rival.n + p.leader.n));
    p.low = start(p.rival, p.leader, p.inflection, p.present);
    p.high = start(p.leader, p.rival, 1 - p.inflection, p.present);
    return p;
}

HELPER void store(const problem *p, solution pair, ocba_rule rule, int first, ocba_scores *scores)
{
    vector key = pair.rate;
    if (rule == OCBA_RULE_U_PLUS) /* -log(chance of overtaking / N), by Mills' ratio */
        key += 0.5 * log_1p(p->count * p->count * (pair.rate + M_1_PI) - 1);
    key = choose(p->present, key, all(OCBA_NO_KEY));
    vector weight = (vector)(p->present & (mask)(pair.leader_u / pair.u));
    memcpy(scores->key + first, &key, sizeof key);
    memcpy(scores->weight + first, &weight, sizeof weight);
}

/* Each step waits for the one before, so a second vector fills time that would be idle. */
HELPER void score_vectors(const ocba_block *block, const ocba_matchup *matchup, int first,
                          int vectors, ocba_scores *scores)
{
    problem problems[2];
    solution solutions[2];
#pragma GCC unroll 2
    for (int v = 0; v < vectors; v++)
        problems[v] = pose(block, matchup, first + v * LANES);
    for (int step = 1; step < OCBA_PAIR_MAX_STEPS; step++) {
        mask moving = {0};
#pragma GCC unroll 2
        for (int v = 0; v < vectors; v++) {
            advance(&problems[v]);
            moving |= problems[v].low.moving | problems[v].high.moving;
        }
        if (!ANY(moving))
            break;
    }
#pragma GCC unroll 2
    for (int v = 0; v < vectors; v++)
        solutions[v] = first_solution(&problems[v]);
#pragma GCC unroll 2
    for (int v = 0; v < vectors; v++)
        store(&problems[v], best_solution(&problems[v], solutions[v]), matchup->selector->rule,
              first + v * LANES, scores);
}

/* Skips each vector in which no lane is wanted. */
TARGET void SCORER(const ocba_block *block, const ocba_matchup *matchup, unsigned lanes,
                   ocba_scores *scores)
{
    const unsigned one_vector = (1u << LANES) - 1;
    for (int first = 0; first < OCBA_BLOCK; first += 2 * LANES, lanes >>= 2 * LANES) {
        bool lower = lanes & one_vector, upper = lanes >> LANES & one_vector;
        if (LANES < OCBA_BLOCK && lower && upper)
            score_vectors(block, matchup, first, 2, scores);
        else if (lower || upper)
            score_vectors(block, matchup, lower ? first : first + LANES, 1, scores);
    }
}
