/* The bars of the confidence stops. */
#include "stops/bars.h"

#include "math/student.h"

#include <math.h>

double ocba_empirical_bar(double level, double total)
{
    return log((1 + log(total)) / (1 - level));
}

/* The rules sample a leader until its luck wears off, so the empirical bar needs no term in k.
 * Equal shares, or imported values, do not: without this, 7% of such stops among 100 designs are
 * wrong at a level of 95%. The toll keeps the error near what it is among ten. */
double ocba_luck_toll(double k, double total, double leader_n)
{
    const double few = 10;
    double peers = total < k * leader_n ? total / leader_n : k;
    return peers > few ? log(peers / few) : 0;
}

/* Solves x - log(1 + x) = depth by Newton's method. The left side is convex and rising, and the
 * start lies above the root, so every step does too. */
double ocba_proven_base(double level, double pairs)
{
    double depth = log(pairs) - log1p(-level), x = depth + sqrt(2 * depth);
    for (int i = 0; i < 50; i++) {
        double step = (x - log1p(x) - depth) * (1 + x) / x;
        if (!(step > 1e-13))
            break;
        x -= step;
    }
    return x;
}

double ocba_proven_toll(double n)
{
    return log(M_PI_2 * n) / 2 + log1p(1 / n);
}

/* ---- Revision 1 ---- */

/* The log of the error that the stop allows in one tail of one design at one size. */
static double log_allowance(double level, double k, double n)
{
    return log((1 - level) / (2 * k * n * (n - 1)));
}

/* h(n). */
static double first_bar(double level, double k, double n)
{
    double q = ocba_t_upper_quantile(log_allowance(level, k, n), n - 1);
    return n / 2 * log1p(q * q / (n - 1));
}

/* At most h(n), without a quantile. With z the normal quantile, 2h >= z^2 (Wallace, 1959), and the
 * normal tail is at least its density over z + 1. */
static double first_bar_floor(double level, double k, double n)
{
    double depth = -log_allowance(level, k, n);
    return depth - log(sqrt(2 * M_PI) * (sqrt(2 * depth) + 1));
}

/* At least h(n), since the tail above q is under (1 + q^2/dof)^(-dof/2). */
static double first_bar_ceiling(double level, double k, double n)
{
    return -log_allowance(level, k, n) * n / (n - 1);
}

bool ocba_passes_first_proven_bar(double level, double k, double evidence, double n,
                                  double leader_n)
{
    if (evidence <= first_bar_floor(level, k, n) + first_bar_floor(level, k, leader_n))
        return false;
    return evidence > first_bar_ceiling(level, k, n) + first_bar_ceiling(level, k, leader_n) ||
           evidence > first_bar(level, k, n) + first_bar(level, k, leader_n);
}

double ocba_rough_first_proven_bar(double level, double k, double n)
{
    return first_bar_floor(level, k, n) * n / (n - 1);
}
