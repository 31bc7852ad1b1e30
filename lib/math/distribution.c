/* Tails and quantiles of one unknown mean, of the least of several, and of a difference of two. */
#include "math/distribution.h"

#include "math/beta.h"
#include "math/expectation.h"
#include "math/logs.h"
#include "math/student.h"

/* Quantiles stay within this, so that sums and differences of them are finite. */
#define FARTHEST 1e300
#define MAX_ROOT_STEPS 200
/* How nearly a root must give its probability, in log odds. */
#define QUANTILE_TOLERANCE 1e-8
#define INTERVAL_TOLERANCE 1e-5

ocba_distribution ocba_student(double centre, double scale, double dof)
{
    return (ocba_distribution){.centre = centre, .scale = scale, .dof = dof, .sign = 1};
}

ocba_distribution ocba_beta(double a, double b)
{
    double n = a + b, sd = sqrt(a / n * (b / n) / (n + 1));
    return (ocba_distribution){
        .is_beta = true, .centre = a / n, .scale = sd, .a = a, .b = b, .sign = 1};
}

ocba_distribution ocba_signed(ocba_distribution distribution, double sign)
{
    distribution.centre *= sign;
    distribution.sign *= sign;
    return distribution;
}

double ocba_log_below(const ocba_distribution *d, double x)
{
    if (!d->is_beta)
        return ocba_t_log_cdf((x - d->centre) / d->scale, d->dof);
    return d->sign > 0 ? ocba_beta_log_below(x, d->a, d->b) : ocba_beta_log_above(-x, d->a, d->b);
}

double ocba_log_above(const ocba_distribution *distribution, double x)
{
    ocba_distribution mirrored = ocba_signed(*distribution, -1);
    return ocba_log_below(&mirrored, -x);
}

double ocba_log_between(const ocba_distribution *d, double low, double high)
{
    if (!(low < high))
        return -INFINITY;
    /* Two small tails differ accurately, and two probabilities near 1 do not. */
    if (high == INFINITY || low > d->centre)
        return ocba_log_difference(ocba_log_above(d, low), ocba_log_above(d, high));
    return ocba_log_difference(ocba_log_below(d, high), ocba_log_below(d, low));
}

double ocba_log_outside(const ocba_distribution *d, double low, double high)
{
    if (!(low < high))
        return 0;
    return fmin(ocba_log_sum(ocba_log_below(d, low), ocba_log_above(d, high)), 0);
}

/* ---- Quantiles ---- */

double ocba_quantile(const ocba_distribution *d, double log_odds)
{
    double log_tail = -ocba_log_sum(0, fabs(log_odds));
    if (!d->is_beta) {
        double distance = fmin(d->scale * ocba_t_upper_quantile(log_tail, d->dof), FARTHEST);
        return d->centre + copysign(distance, log_odds);
    }
    if (d->sign * log_odds <= 0)
        return d->sign * ocba_beta_lower_quantile(log_tail, d->a, d->b);
    return d->sign * (1 - ocba_beta_lower_quantile(log_tail, d->b, d->a));
}

typedef double rising_function(const void *context, double x);

/* Where the function is within `tolerance` of 0, by false position with the Illinois step. It is
 * at most 0 at `low` and at least 0 at `high`, but for rounding. */
static double root_between(rising_function *f, const void *context, double low, double high,
                           double tolerance)
{
    double at_low = f(context, low), at_high = f(context, high);
    if (at_low >= -tolerance || at_high <= tolerance)
        return at_low >= -tolerance ? low : high;
    double x = low;
    bool low_moved_last = false;
    for (int i = 0; i < MAX_ROOT_STEPS; i++) {
        x = low + (high - low) * (at_low / (at_low - at_high));
        if (!(x > low && x < high))
            x = low / 2 + high / 2;
        double at_x = f(context, x);
        if (fabs(at_x) <= tolerance || x == low || x == high)
            break;
        bool low_moves = at_x < 0;
        double damping = i > 0 && low_moves == low_moved_last ? 0.5 : 1;
        low = low_moves ? x : low;
        high = low_moves ? high : x;
        at_low = low_moves ? at_x : at_low * damping;
        at_high = low_moves ? at_high * damping : at_x;
        low_moved_last = low_moves;
    }
    return x;
}

typedef struct {
    const ocba_distribution *distributions;
    size_t count;
    double log_odds;
} least_of;

/* The log odds that the least is below x, less those that are wanted. */
static double odds_of_least_miss(const void *context, double x)
{
    const least_of *least = context;
    double log_some_below = -INFINITY, log_all_above = 0;
    for (size_t i = 0; i < least->count; i++) {
        const ocba_distribution *d = &least->distributions[i];
        double log_below = ocba_log_below(d, x);
        log_some_below = ocba_log_either(log_some_below, log_below);
        log_all_above += x > d->centre ? ocba_log_above(d, x) : ocba_log_complement(log_below);
    }
    return log_some_below - log_all_above - least->log_odds;
}

double ocba_quantile_of_least(const ocba_distribution *distributions, size_t count, double log_odds)
{
    if (count == 1)
        return ocba_quantile(distributions, log_odds);
    /* The chance that the least is below a point lies between the greatest of the variables' own
     * chances and `count` times that. */
    double log_share = -ocba_log_sum(0, -log_odds) - log((double)count);
    double low = INFINITY, high = INFINITY;
    for (size_t i = 0; i < count; i++) {
        const ocba_distribution *d = &distributions[i];
        low = fmin(low, ocba_quantile(d, log_share - ocba_log_complement(log_share)));
        high = fmin(high, ocba_quantile(d, log_odds));
    }
    least_of least = {distributions, count, log_odds};
    return root_between(odds_of_least_miss, &least, low, high, QUANTILE_TOLERANCE);
}

/* ---- Differences ---- */

/* x - y as wide + narrow. Averaging over the narrow one leaves a smooth function to integrate. */
typedef struct {
    ocba_distribution wide, narrow;
    double limit;
} sum_of_two;

static sum_of_two as_sum(const ocba_distribution *x, const ocba_distribution *y)
{
    ocba_distribution less_y = ocba_signed(*y, -1);
    return x->scale >= y->scale ? (sum_of_two){*x, less_y} : (sum_of_two){less_y, *x};
}

static double log_sum_below_given(void *context, double log_odds)
{
    const sum_of_two *sum = context;
    return ocba_log_below(&sum->wide, sum->limit - ocba_quantile(&sum->narrow, log_odds));
}

double ocba_log_difference_below(const ocba_distribution *x, const ocba_distribution *y,
                                 double limit)
{
    /* Two chances differ by less than 1, and the quadrature would search long for a mass of 0. */
    if (x->is_beta && y->is_beta && x->sign == y->sign && fabs(limit) >= 1)
        return limit > 0 ? 0 : -INFINITY;
    sum_of_two sum = as_sum(x, y);
    sum.limit = limit;
    return ocba_log_expectation(log_sum_below_given, &sum);
}

/* The narrow variable on the points of a trapezoid rule, which every step of a search shares.
 * They are evenly spaced in log odds, up to this far from 0. */
#define GRID_REACH 8.4
#define FINE_POINTS 85
/* Enough where the other variable is over three times as wide, and so the smoother. */
#define COARSE_POINTS 25

typedef struct {
    ocba_distribution wide;
    int count;
    double points[FINE_POINTS], weights[FINE_POINTS];
    double probability;
} gridded_sum;

/* The log odds that the sum is below `limit`, less those that are wanted. */
static double sum_below_miss(const void *context, double limit)
{
    const gridded_sum *sum = context;
    double below = 0;
    for (int i = 0; i < sum->count; i++)
        below += sum->weights[i] * exp(ocba_log_below(&sum->wide, limit - sum->points[i]));
    return log(below / (1 - below) * ((1 - sum->probability) / sum->probability));
}

void ocba_difference_interval(const ocba_distribution *x, const ocba_distribution *y, double tail,
                              double interval[2])
{
    sum_of_two sum = as_sum(x, y);
    gridded_sum grid = {.wide = sum.wide};
    grid.count = sum.wide.scale > 3 * sum.narrow.scale ? COARSE_POINTS : FINE_POINTS;
    double total = 0;
    for (int i = 0; i < grid.count; i++) {
        double log_odds = GRID_REACH * (2.0 * i / (grid.count - 1) - 1);
        grid.points[i] = ocba_quantile(&sum.narrow, log_odds);
        grid.weights[i] = 1 / (1 + cosh(log_odds)); /* as the density of log odds */
        total += grid.weights[i];
    }
    for (int i = 0; i < grid.count; i++)
        grid.weights[i] /= total;
    /* A sum is beyond two points only if one of its parts is, so the interval lies within these. */
    double far = log(2 / tail - 1);
    double low = ocba_quantile(&sum.wide, -far) + ocba_quantile(&sum.narrow, -far);
    double high = ocba_quantile(&sum.wide, far) + ocba_quantile(&sum.narrow, far);
    grid.probability = tail;
    interval[0] = root_between(sum_below_miss, &grid, low, high, INTERVAL_TOLERANCE);
    grid.probability = 1 - tail;
    interval[1] = root_between(sum_below_miss, &grid, interval[0], high, INTERVAL_TOLERANCE);
}
