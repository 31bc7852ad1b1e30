/* pair.c's method on several pairs at once. Each pair_*.c includes this with its own
 *
 *     LANES    doubles in a vector
 *     TARGET   attribute that allows its instructions
 *     ANY(m)   whether any lane of a mask is set
 *     SCORER   name for the result
 *
 * Only IEEE's exactly rounded operations are used, and a lane that has converged stands still, so
 * neither the width nor a lane's neighbours change a bit of its result. */
#include "pair.h"
#include "scores.h"

#include <string.h>

#define HELPER static inline __attribute__((always_inline)) TARGET

typedef double vector __attribute__((vector_size(LANES * sizeof(double))));
typedef uint64_t mask __attribute__((vector_size(LANES * sizeof(double))));

typedef struct {
    vector n, spread;
} side;

typedef struct {
    vector x;
    mask moving, lost;
} search;

typedef struct {
    vector u, leader_u, rate;
} solution;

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
    return (vector)((first & (mask)a) | (~first & (mask)b));
}

HELPER vector larger(vector a, vector b)
{
    return choose((mask)(a > b), a, b);
}

/* For finite z > -1, to a few roundings. With 1 + z = 2^e (1 + f) and 1 + f within a factor of
 * sqrt(2) of 1, log(1 + f) = 2 atanh(s) for s = f / (2 + f), whose series needs ten terms. */
HELPER vector log_1p(vector z)
{
    const uint64_t one = 0x3ff0000000000000, root_half = 0x3fe6a09e667f3bcd;
    const uint64_t two_to_52 = 0x4330000000000000;
    mask bits = (mask)(1 + z), biased = (bits + (one - root_half)) >> 52;
    vector e = (vector)(biased | two_to_52) - (0x1p52 + 1023);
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

HELPER search climb(search at, side near, side far, vector limit)
{
    vector x = at.x, y = 1 - x;
    vector pull = near.n * (far.spread + y * y), push = far.n * (near.spread + x * x);
    vector slope = pull + push - 2 * (near.n + far.n) * x * y;
    vector step = (y * push - x * pull) / slope, next = x + step;
    mask inside = (mask)(slope > 0) & (mask)(next <= limit), advancing = at.moving & inside;
    return (search){choose(advancing, next, x), advancing & (mask)(step > OCBA_CONVERGED * next),
                    at.lost | (at.moving & ~inside)};
}

HELPER solution evaluate(vector x, vector y, side rival, side leader)
{
    vector u = log_1p(x / rival.spread * x), leader_u = log_1p(y / leader.spread * y);
    return (solution){u, leader_u, (rival.n * u + leader.n * leader_u) * 0.5};
}

HELPER solution solve(side rival, side leader, mask wanted)
{
    vector inflection = (2 * rival.n + leader.n) / (3 * (rival.n + leader.n));
    search low = start(rival, leader, inflection, wanted);
    search high = start(leader, rival, 1 - inflection, wanted);
    for (int i = 1; i < OCBA_MAX_STEPS && ANY(low.moving | high.moving); i++) {
        if (ANY(low.moving))
            low = climb(low, rival, leader, inflection);
        if (ANY(high.moving))
            high = climb(high, leader, rival, 1 - inflection);
    }
    vector high_y = choose(high.lost, 1 - inflection, high.x);
    solution best = evaluate(choose(low.lost, 1 - high_y, low.x),
                             choose(low.lost, high_y, 1 - low.x), rival, leader);
    mask both = wanted & ~(low.lost | high.lost);
    if (!ANY(both))
        return best;
    solution other = evaluate(1 - high_y, high_y, rival, leader);
    mask better = both & (mask)(other.rate * OCBA_TIED < best.rate);
    return (solution){choose(better, other.u, best.u),
                      choose(better, other.leader_u, best.leader_u),
                      choose(better, other.rate, best.rate)};
}

HELPER vector gaps(const ocba_block *block, const ocba_matchup *matchup, int first)
{
    vector lead = (matchup->mean.origin - load(block->origin + first)) +
                  (matchup->mean.offset - load(block->offset + first));
    mask apart = (mask)(lead > matchup->mean.slack + load(block->slack + first));
    return (vector)(apart & (mask)lead) + matchup->selector->indifference;
}

HELPER void score_vector(const ocba_block *block, const ocba_matchup *matchup, int first,
                         ocba_scores *scores)
{
    bool plus = matchup->selector->rule == OCBA_RULE_U_PLUS;
    double spent = plus ? 1 : 0; /* on the mean, which leaves N - 1 degrees of freedom */
    vector count = load(block->count + first), inverse_gap = 1 / gaps(block, matchup, first);
    vector variance =
        larger(load(block->variance + first), matchup->pooled * load(block->pooled_part + first));
    mask present = (mask)(count > 0);
    count = choose(present, count, all(2));
    side rival = {count - spent, spread(variance, inverse_gap)};
    side leader = {all(matchup->count - spent), spread(all(matchup->variance), inverse_gap)};
    solution pair = solve(rival, leader, present);
    vector key = pair.rate;
    if (plus) /* -log(chance of overtaking / N), by Mills' ratio and up to a constant */
        key += 0.5 * log_1p(count * count * (pair.rate + M_1_PI) - 1);
    key = choose(present, key, all(OCBA_NO_KEY));
    vector weight = (vector)(present & (mask)(pair.leader_u / pair.u));
    memcpy(scores->key + first, &key, sizeof key);
    memcpy(scores->weight + first, &weight, sizeof weight);
}

TARGET void SCORER(const ocba_block *block, const ocba_matchup *matchup, unsigned lanes,
                   ocba_scores *scores)
{
    for (int first = 0; first < OCBA_BLOCK; first += LANES)
        if (lanes >> first & ((1u << LANES) - 1))
            score_vector(block, matchup, first, scores);
}
