/* The 95% credible interval of a mean that has Student's t distribution. */
#ifndef OCBA_MATH_INTERVAL_H
#define OCBA_MATH_INTERVAL_H

#include "math/student.h"

#include <math.h>
#include <stddef.h>
#include <stdint.h>

/* The probability on each side of a credible interval. */
#define OCBA_INTERVAL_TAIL 0.025

/* Many designs share their degrees of freedom, so a pass over them remembers quantiles in this many
 * slots. */
#define OCBA_KNOWN_QUANTILES 256

/* Zeroed, it is empty. */
typedef struct {
    double dof, t;
} ocba_known_quantile;

/* Half the interval's width, in scales. `known` has `room` slots. */
static inline double ocba_interval_quantile(ocba_known_quantile *known, size_t room, double dof)
{
    const double largest_index = 0x1p62; /* so that the conversion cannot overflow */
    ocba_known_quantile *slot = &known[(uint64_t)fmin(dof, largest_index) % room];
    if (slot->dof != dof)
        *slot = (ocba_known_quantile){dof, ocba_t_upper_quantile(log(OCBA_INTERVAL_TAIL), dof)};
    return slot->t;
}

#endif
