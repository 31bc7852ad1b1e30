/* The posterior as the rest of the library sees it: goal max, with the leader's mean at 0. */
#ifndef OCBA_MODEL_BELIEFS_H
#define OCBA_MODEL_BELIEFS_H

#include "ocba.h"

/* A design's unknown mean is Student's t. Fields are NaN until the data define them. */
typedef struct {
    double centre; /* at most 0 if the design is compared, and exactly 0 if it ties */
    double scale;  /* from the guarded variance */
    double dof;
    double variance; /* of one value: b/(a - 1), or a constant design's stand-in */
    bool compared, constant;
} ocba_belief;

/* Fills one belief a design, closed ones too, and returns the leader. */
size_t ocba_beliefs(ocba_selector *selector, ocba_belief *beliefs);

/* The `assess` of a model whose designs are independent of each other. */
ocba_status ocba_assess_independent(ocba_selector *selector, ocba_belief *beliefs,
                                    ocba_verdict *verdict, ocba_estimate *estimates);

/* The natural log of 1 - PCS over the compared designs, which all have a variance. NaN if out of
 * memory. */
double ocba_log_pfs(const ocba_belief *beliefs, size_t k, size_t leader, double indifference);

typedef struct {
    double pcs, log_pfs;
} ocba_chances;

/* As ocba_log_pfs, with a PCS that stays accurate near 0. Unless `rivals` is NULL it gets, for each
 * compared design but the leader in turn, the probability that it is best after the leader's mean
 * is raised by the indifference. */
ocba_chances ocba_chances_of(const ocba_belief *beliefs, size_t k, size_t leader,
                             double indifference, double *rivals);

#endif
