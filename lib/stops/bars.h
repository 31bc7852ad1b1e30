/* The bars that evidence must pass for a confidence stop. docs/method.md has the proofs. These
 * functions are pure, and serve any question. `level` is the confidence. */
#ifndef OCBA_STOPS_BARS_H
#define OCBA_STOPS_BARS_H

#include <stdbool.h>

/* The evidence of n values is taken with a count of n less this, from revision 2 on. */
#define OCBA_STOP_DISCOUNT 2

/* The bar of the stop without a proof, once the study has `total` values. */
double ocba_empirical_bar(double level, double total);

/* What that bar gains, from revision 2 on, where the leader may be just the luckiest of many
 * designs with as many values. It is 0 for up to ten designs, and for a leader with a tenth of the
 * values. */
double ocba_luck_toll(double k, double total, double leader_n);

/* The proven bar for a pair is ocba_proven_base plus each design's ocba_proven_toll. */

/* The x at which `pairs` (1 + x) exp(-x) = 1 - level, where `pairs`, at least 1, counts the ways in
 * which the answer could be wrong. Good to 1e-12, and never too low by more than rounding. */
double ocba_proven_base(double level, double pairs);
/* b(n) = log(pi n / 2) / 2 + log(1 + 1/n), for a design with n values. */
double ocba_proven_toll(double n);

/* ---- The proven stop of revision 1, among k designs: the bar is h(n) + h(leader_n) ---- */

bool ocba_passes_first_proven_bar(double level, double k, double evidence, double n,
                                  double leader_n);
/* Close to h(n), and far quicker. */
double ocba_rough_first_proven_bar(double level, double k, double n);

#endif
