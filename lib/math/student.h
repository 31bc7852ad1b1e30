/* Student's t with any positive degrees of freedom. */
#ifndef OCBA_MATH_STUDENT_H
#define OCBA_MATH_STUDENT_H

/* The log of the density, for any finite t. */
double ocba_t_log_pdf(double t, double dof);
/* The log of the probability below t. It keeps its relative accuracy in both tails, even where the
 * probability itself is far below the smallest double. */
double ocba_t_log_cdf(double t, double dof);
/* The t that has probability exp(log_p) above it, for log_p up to 0. */
double ocba_t_upper_quantile(double log_p, double dof);

/* The tail above t is 1/2 - t * density * (a series) while t^2 is below this, and beyond it
 * (t/dof + 1/t) * density * (a continued fraction). Both are hypergeometric (DLMF 8.17.8 and
 * 8.17.9) with positive terms, so nothing cancels in them at any degrees of freedom. */
static inline double ocba_t_series_limit(double dof)
{
    return dof < 9 ? dof : 9;
}

/* Term m >= 1 of the series, over the term before it and over t^2/(1 + t^2/dof). */
static inline double ocba_t_series_ratio(double m, double dof)
{
    return (dof + 2 * m - 1) / (dof * (2 * m + 1));
}

/* Numerator m >= 1 of the fraction 1/(1 + a1/(1 + a2/...)), over dof/t^2. */
static inline double ocba_t_fraction_term(double m, double dof)
{
    return m * (dof + m - 1) / ((dof + 2 * m - 2) * (dof + 2 * m));
}

#endif
