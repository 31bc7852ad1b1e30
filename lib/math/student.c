/* The density, tails and quantiles of Student's t, all in logarithms so that far tails keep their
 * digits. student.h gives the series and the continued fraction that the tails come from. */
#include "math/student.h"

#include <float.h>
#include <math.h>

#define LOG_ROOT_TWO_PI 0.91893853320467274178

/* log(Gamma((dof + 1)/2) / Gamma(dof/2) / sqrt(dof pi)), to 1e-15. A difference of two lgammas
 * would lose every digit at large dof, so this steps dof up to where Stirling's series holds. */
static double log_pdf_at_zero(double dof)
{
    double high = dof, above = 1, below = 1;
    while (high < 32) {
        above *= high;
        below *= high + 1;
        high += 2;
    }
    double r = 1 / high, s = r * r;
    double series =
        r * (-1.0 / 4 + s * (1.0 / 24 + s * (-1.0 / 20 + s * (17.0 / 112 - s * 31.0 / 36))));
    double stepped = high == dof ? 0 : log(above / below * sqrt(high / dof));
    return series + stepped - LOG_ROOT_TWO_PI;
}

/* log(1 + t^2/dof), also where the square overflows. */
static double log_spread(double t, double dof)
{
    return fabs(t) < 1e100 ? log1p(t * t / dof) : 2 * log(fabs(t)) - log(dof);
}

double ocba_t_log_pdf(double t, double dof)
{
    return log_pdf_at_zero(dof) - (dof + 1) / 2 * log_spread(t, dof);
}

/* The series of student.h, summed until a term no longer changes it. */
static double central_series(double t, double dof)
{
    double y = t * t / (1 + t * t / dof), term = 1, sum = 1;
    for (int m = 1; term > DBL_EPSILON / 4 * sum; m++) {
        term *= y * ocba_t_series_ratio(m, dof);
        sum += term;
    }
    return sum;
}

/* The continued fraction of student.h, by Wallis's recurrence. Its convergents alternate about the
 * limit, so the error is less than the distance between the last two. That distance is `gap` over
 * the product of their denominators. */
static double tail_fraction(double t, double dof)
{
    double w = dof / t / t, gap = 1;
    double top = 1, last_top = 0, bottom = 1, last_bottom = 1;
    for (int m = 1; gap > DBL_EPSILON * top * last_bottom; m++) {
        double a = w * ocba_t_fraction_term(m, dof);
        double next_top = top + a * last_top, next_bottom = bottom + a * last_bottom;
        last_top = top;
        last_bottom = bottom;
        top = next_top;
        bottom = next_bottom;
        gap *= a;
    }
    return top / bottom;
}

/* The log of the tail above t >= 0 over the density at t. */
static double log_mills_ratio(double t, double dof, double log_pdf)
{
    if (t * t < ocba_t_series_limit(dof))
        return log(0.5 * exp(-log_pdf) - t * central_series(t, dof));
    return log((t / dof + 1 / t) * tail_fraction(t, dof));
}

double ocba_t_log_cdf(double t, double dof)
{
    if (isinf(t))
        return t > 0 ? 0 : -INFINITY;
    double log_pdf = ocba_t_log_pdf(t, dof);
    double log_tail = log_pdf + log_mills_ratio(fabs(t), dof, log_pdf);
    return t > 0 ? log1p(-exp(log_tail)) : log_tail;
}

/* A start for Newton's method, for log_p below log(1/2). Near the centre the density is taken as
 * flat; further out, an approximate normal quantile is stretched to t's heavier tail. */
static double rough_quantile(double log_p, double dof)
{
    if (log_p > -2 * M_LN2)
        return -0.5 * expm1(log_p + M_LN2) * exp(-log_pdf_at_zero(dof));
    double twice = -2 * (log_p + M_LN2), normal_squared = twice - log1p(1.25 * twice);
    double exponent = normal_squared / dof;
    return sqrt(dof) * (exponent < 40 ? sqrt(expm1(exponent)) : exp(exponent / 2));
}

/* The log of the tail is concave in log t, so Newton's method converges from any start. */
static double positive_quantile(double log_p, double dof)
{
    double t = rough_quantile(log_p, dof);
    for (int i = 0; i < 100 && t > 1e-8 && isfinite(t); i++) {
        double log_pdf = ocba_t_log_pdf(t, dof), log_mills = log_mills_ratio(t, dof, log_pdf);
        double step = (log_pdf + log_mills - log_p) * exp(log_mills) / t;
        t *= exp(step);
        if (fabs(step) < 1e-7)
            break;
    }
    return t;
}

double ocba_t_upper_quantile(double log_p, double dof)
{
    if (isinf(log_p) && log_p < 0)
        return INFINITY;
    if (log_p <= -M_LN2)
        return positive_quantile(log_p, dof);
    return log_p == 0 ? -INFINITY : -positive_quantile(log(-expm1(log_p)), dof);
}
