/* The posterior as the rest of the library sees it: goal max, with the leader's mean at 0. */
#ifndef OCBA_BELIEFS_H
#define OCBA_BELIEFS_H

#include "ocba.h"

/* A design's unknown mean is Student's t. Fields are NaN until the data define them. */
typedef struct {
    double centre; /* at most 0 if the design is compared, and exactly 0 if it ties */
    double scale, dof;
    double variance; /* of one value: b/(a - 1), or a constant design's stand-in */
    bool compared, constant;
} ocba_belief;

/* Fills one belief a design, closed ones too, and returns the leader. */
size_t ocba_beliefs(ocba_selector *selector, ocba_belief *beliefs);

/* The natural log of 1 - PCS over the compared designs, which all have a variance. NaN if out of
 * memory. */
double ocba_log_pfs(const ocba_belief *beliefs, size_t k, size_t leader, double indifference);

#endif
