/* The beta distribution's tails and quantiles. */
#include "math/beta.h"

#include "math/logs.h"
#include "math/student.h"

#include <float.h>

/* The continued fraction takes about the root of the smaller shape in steps. From here on the
 * saddle-point formula is as accurate, and takes one. */
#define LARGE_SHAPE 1e6
/* Student's t with this many degrees of freedom is normal to the last bit. */
#define NORMAL_DOF 1e30
#define MAX_STEPS 20000

/* p log(p/x) - (p - x), given x - p. Its two parts cancel near p, where a series takes over. */
static double divergence_part(double p, double x, double step)
{
    if (p == 0)
        return step;
    double u = step / p;
    if (fabs(u) < 1e-3)
        return p * u * u * (1.0 / 2 - u * (1.0 / 3 - u * (1.0 / 4 - u / 5)));
    return step - p * log(x / p);
}

double ocba_bernoulli_divergence(double p, double x)
{
    if (!(x > 0 && x < 1))
        return x == p ? 0 : INFINITY;
    return divergence_part(p, x, x - p) + divergence_part(1 - p, 1 - x, p - x);
}

/* log Gamma(x) less Stirling's formula (DLMF 5.11.1), to 1e-12. */
static double stirling_error(double x)
{
    double stepped = 0;
    while (x < 10) {
        stepped += (x + 0.5) * log1p(1 / x) - 1;
        x++;
    }
    double s = 1 / (x * x);
    return stepped + (1.0 / 12 - s * (1.0 / 360 - s * (1.0 / 1260 - s / 1680))) / x;
}

/* A point, with its distance from 1 kept apart so that neither end loses digits. */
typedef struct {
    double x, rest;
} point;

/* x - a/(a + b), taken from whichever end is nearer. */
static double from_mean(point at, double a, double b)
{
    return at.x < 0.5 ? at.x - a / (a + b) : b / (a + b) - at.rest;
}

/* (a + b) KL(a/(a + b), x). */
static double deviance(point at, double a, double b)
{
    double n = a + b, step = from_mean(at, a, b);
    return n * (divergence_part(a / n, at.x, step) + divergence_part(b / n, at.rest, -step));
}

/* log(x^a (1 - x)^b / B(a, b)), in a form where nothing cancels at large shapes. */
static double log_kernel(point at, double a, double b)
{
    return log(a / (a + b) * b / (2 * M_PI)) / 2 - deviance(at, a, b) + stirling_error(a + b) -
           stirling_error(a) - stirling_error(b);
}

/* DLMF 8.17.22 by Lentz's method. It converges quickly for x under (a + 1)/(a + b + 2). */
static double tail_fraction(double x, double a, double b)
{
    double top = 1, bottom = 1 / (1 - (a + b) * x / (a + 1)), value = bottom;
    for (int step = 2; step < MAX_STEPS; step++) {
        double m = floor(step / 2.0);
        double numerator = step % 2 == 0 ? m * (b - m) : -(a + m) * (a + b + m);
        double term = numerator * x / ((a + step - 1) * (a + step));
        bottom = 1 / (1 + term * bottom);
        top = 1 + term / top;
        value *= top * bottom;
        if (step % 2 == 1 && fabs(top * bottom - 1) < 1e-13)
            break;
    }
    return value;
}

/* Barndorff-Nielsen's r*, whose relative error falls like the smaller shape to the power -3/2. */
static double saddle_point_log_below(point at, double a, double b)
{
    double n = a + b, step = from_mean(at, a, b);
    double root = copysign(sqrt(2 * deviance(at, a, b)), step);
    double score = step * n * sqrt(n / a / b);
    /* Near the mean the formula is 0/0, and its limit takes over. */
    double correction =
        fabs(root) > 1e-3 ? log(score / root) / root : (b - a) / (3 * sqrt(a * b * n));
    return ocba_t_log_cdf(root + correction, NORMAL_DOF);
}

static double log_below(point at, double a, double b)
{
    if (at.x <= 0 || at.rest <= 0)
        return at.x <= 0 ? -INFINITY : 0;
    if (a > LARGE_SHAPE && b > LARGE_SHAPE)
        return saddle_point_log_below(at, a, b);
    if (at.x < (a + 1) / (a + b + 2))
        return log_kernel(at, a, b) + log(tail_fraction(at.x, a, b) / a);
    return ocba_log_complement(log_kernel(at, a, b) + log(tail_fraction(at.rest, b, a) / b));
}

double ocba_beta_log_below(double x, double a, double b)
{
    return log_below((point){x, 1 - x}, a, b);
}

double ocba_beta_log_above(double x, double a, double b)
{
    return log_below((point){1 - x, x}, b, a);
}

static point at_log_odds(double odds)
{
    return (point){1 / (1 + exp(-odds)), 1 / (1 + exp(odds))};
}

/* The log of the tail is concave in the log odds of x, so after its first step Newton's method
 * climbs to the root from below. */
double ocba_beta_lower_quantile(double log_p, double a, double b)
{
    double spread = sqrt(1 / a + 1 / b), least = log(DBL_MIN);
    double odds = log(a / b) - spread * sqrt(fmax(-2 * log_p - 2, 0));
    for (int i = 0; i < 100; i++) {
        odds = fmax(odds, least);
        point at = at_log_odds(odds);
        double log_tail = log_below(at, a, b);
        double step = (log_p - log_tail) * exp(log_tail - log_kernel(at, a, b));
        if (odds == least && step < 0)
            return 0;
        odds += step;
        if (fabs(step) < 1e-6 * spread)
            break;
    }
    return at_log_odds(odds).x;
}
