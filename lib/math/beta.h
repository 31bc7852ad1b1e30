/* The beta distribution, for shapes a and b from 1/2 to 2^53. */
#ifndef OCBA_MATH_BETA_H
#define OCBA_MATH_BETA_H

/* KL(p, x): the divergence of a coin that shows 1 with chance x from one that does so with chance
 * p. Infinite unless x lies strictly between 0 and 1, or equals p. */
double ocba_bernoulli_divergence(double p, double x);
/* The log of the probability below x, and of that above it. Both are good to about 1e-9 of the
 * probability, also far below the smallest double, and take any x. */
double ocba_beta_log_below(double x, double a, double b);
double ocba_beta_log_above(double x, double a, double b);
/* The x that has probability exp(log_p) below it, for log_p up to log(1/2). */
double ocba_beta_lower_quantile(double log_p, double a, double b);

#endif
