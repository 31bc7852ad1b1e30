/* Student's t with any positive degrees of freedom. */
#ifndef OCBA_STUDENT_H
#define OCBA_STUDENT_H

double ocba_t_log_pdf(double t, double dof);
/* Accurate in both tails, far below the smallest double. */
double ocba_t_log_cdf(double t, double dof);
/* The t that has probability exp(log_p) above it. */
double ocba_t_upper_quantile(double log_p, double dof);

#endif
