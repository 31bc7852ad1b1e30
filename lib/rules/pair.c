/* The rate of one rival against the leader: the least, over x in [0, 1], of
 *
 *     (n log1p(x^2 / A) + leader_n log1p((1 - x)^2 / B)) / 2,
 *
 * where A and B are the two variances over the squared gap. Its stationary points are the roots of
 * a cubic. Closed forms lose the small ones, so each outer root is found by Newton's method from
 * its own end. Good to about 1e-13 relative. */
#include "rules/pair.h"

#include <math.h>

/* One design of the pair: its count, and its variance over the squared gap. */
typedef struct {
    double n, spread;
} side;

double ocba_spread(double variance, double gap)
{
    double ratio = variance / gap / gap;
    return ratio < OCBA_MIN_SPREAD ? OCBA_MIN_SPREAD
                                   : (ratio < OCBA_MAX_SPREAD ? ratio : OCBA_MAX_SPREAD);
}

/* The distance from `near` at which the cubic turns from concave to convex. */
static double inflection(side near, side far)
{
    return (2 * near.n + far.n) / (3 * (near.n + far.n));
}

/* The distance from `near` to the first root, or NaN if the concave branch has none. The cubic is
 * negative at 0, so on that branch the steps only climb. It is x pull - (1 - x) push: the slope of
 * the cost, times both of its denominators. */
static double first_root(side near, side far)
{
    double limit = inflection(near, far), x = 0;
    for (int i = 0; i < OCBA_PAIR_MAX_STEPS; i++) {
        double y = 1 - x;
        double pull = near.n * (far.spread + y * y), push = far.n * (near.spread + x * x);
        double slope = pull + push - 2 * x * y * (near.n + far.n);
        double step = (y * push - x * pull) / slope;
        x += step;
        if (!(slope > 0 && x <= limit))
            return NAN;
        if (step <= OCBA_PAIR_CONVERGED * x)
            break;
    }
    return x;
}

/* y is 1 - x. Both are passed, since a tiny one would lose its digits in the subtraction. */
static ocba_pair pair_at(double x, double y, side rival, side leader)
{
    double u = log1p(x / rival.spread * x), leader_u = log1p(y / leader.spread * y);
    return (ocba_pair){x, u, leader_u, (rival.n * u + leader.n * leader_u) / 2};
}

ocba_pair ocba_pair_solve(double gap, double variance, double leader_variance, double n,
                          double leader_n)
{
    side rival = {n, ocba_spread(variance, gap)};
    side leader = {leader_n, ocba_spread(leader_variance, gap)};
    double x = first_root(rival, leader), y = first_root(leader, rival);
    if (isnan(x) && isnan(y)) /* the root is the inflection, and rounding hid it from both */
        x = inflection(rival, leader);
    if (isnan(y))
        return pair_at(x, 1 - x, rival, leader);
    ocba_pair high = pair_at(1 - y, y, rival, leader);
    if (isnan(x))
        return high;
    ocba_pair low = pair_at(x, 1 - x, rival, leader);
    return low.rate <= high.rate * OCBA_TIED ? low : high;
}

double ocba_pair_near_root(double near_n, double near_spread, double far_n, double far_spread)
{
    return first_root((side){near_n, near_spread}, (side){far_n, far_spread});
}
