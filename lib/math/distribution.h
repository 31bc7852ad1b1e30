/* The distribution of an unknown mean: Student's t for a number, and beta for a yes or no. */
#ifndef OCBA_MATH_DISTRIBUTION_H
#define OCBA_MATH_DISTRIBUTION_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    bool is_beta;
    double centre, scale; /* of a beta, its mean and standard deviation */
    double dof;           /* of a t */
    double a, b, sign;    /* a beta variable times 1 or -1 */
} ocba_distribution;

ocba_distribution ocba_student(double centre, double scale, double dof);
ocba_distribution ocba_beta(double a, double b);
/* That of the variable times `sign`, which is 1 or -1. */
ocba_distribution ocba_signed(ocba_distribution distribution, double sign);

/* Logs of probabilities, accurate in the far tails. The points may be infinite. */
double ocba_log_below(const ocba_distribution *distribution, double x);
double ocba_log_above(const ocba_distribution *distribution, double x);
double ocba_log_between(const ocba_distribution *distribution, double low, double high);
double ocba_log_outside(const ocba_distribution *distribution, double low, double high);

/* The point with odds of exp(log_odds) to 1 that the variable lies below it. */
double ocba_quantile(const ocba_distribution *distribution, double log_odds);
/* The same for the least of `count` independent variables. */
double ocba_quantile_of_least(const ocba_distribution *distributions, size_t count,
                              double log_odds);

/* The log of the chance that x - y is under `limit`, for independent x and y. */
double ocba_log_difference_below(const ocba_distribution *x, const ocba_distribution *y,
                                 double limit);
/* The points with the probability `tail` of x - y below the first and above the second. For a tail
 * of 0.025 the probabilities are good to about 0.001. */
void ocba_difference_interval(const ocba_distribution *x, const ocba_distribution *y, double tail,
                              double interval[2]);

#endif
