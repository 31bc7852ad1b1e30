/* The mean of a conditional probability over one unknown, however small that mean is. */
#ifndef OCBA_MATH_EXPECTATION_H
#define OCBA_MATH_EXPECTATION_H

/* The log of a probability, given that the unknown is at its quantile of these log odds. */
typedef double ocba_conditional(void *context, double log_odds);

/* The log of the conditional's mean, good to about 1e-5 of that mean. The conditional may have
 * steps, but no narrow peak: it must be monotone, or a sum of parts that are. */
double ocba_log_expectation(ocba_conditional *conditional, void *context);

#endif
