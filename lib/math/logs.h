/* Arithmetic on probabilities that are held as their natural logs, so that none underflows. */
#ifndef OCBA_MATH_LOGS_H
#define OCBA_MATH_LOGS_H

#include <math.h>

/* log(p + q). */
static inline double ocba_log_sum(double log_p, double log_q)
{
    double high = log_p > log_q ? log_p : log_q, low = log_p > log_q ? log_q : log_p;
    return low == -INFINITY ? high : high + log1p(exp(low - high));
}

/* log(1 - p), and -infinity from p = 1 up. */
static inline double ocba_log_complement(double log_p)
{
    if (log_p >= 0)
        return -INFINITY;
    return log_p > -M_LN2 ? log(-expm1(log_p)) : log1p(-exp(log_p));
}

/* log(p - q), and -infinity unless p exceeds q. */
static inline double ocba_log_difference(double log_p, double log_q)
{
    return log_p > log_q ? log_p + ocba_log_complement(log_q - log_p) : -INFINITY;
}

/* log(p + q - pq): the chance of either of two independent events. */
static inline double ocba_log_either(double log_p, double log_q)
{
    double high = log_p > log_q ? log_p : log_q, low = log_p > log_q ? log_q : log_p;
    return low == -INFINITY ? high : high + log1p(-expm1(high) * exp(low - high));
}

#endif
