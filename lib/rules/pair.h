/* The pair problem, in units of the gap. */
#ifndef OCBA_RULES_PAIR_H
#define OCBA_RULES_PAIR_H

#include "ocba.h"

/* variance / gap^2, within the limits below. */
double ocba_spread(double variance, double gap);
/* The distance from one side to the local minimiser on that side; NaN if there is none. */
double ocba_pair_near_root(double near_n, double near_spread, double far_n, double far_spread);

/* variance / gap^2 is held within these, so that no step of the solution overflows. */
#define OCBA_MIN_SPREAD 1e-100
#define OCBA_MAX_SPREAD 1e100

/* Enough for the slowest case, a triple root, where each step gains only half a bit. */
#define OCBA_PAIR_MAX_STEPS 100
/* After a relative step this small, the error left is about its square. */
#define OCBA_PAIR_CONVERGED 1e-7
/* Figures within this factor are equal. Whole-number outcomes make exact ties common, and rounding
 * would settle them differently in each unit. */
#define OCBA_TIED (1 + 1e-12)

#endif
