/* The draws that only the library needs. ocba.h has the generator and the rest. */
#ifndef OCBA_MATH_RANDOM_H
#define OCBA_MATH_RANDOM_H

#include "ocba.h"

/* With any positive shape, and a scale of 1. */
double ocba_random_gamma(ocba_random *random, double shape);

#endif
