/* The steps of a randomised assignment, for ocba_assignment_probabilities and for a trial's
 * protocol. Each array has a place for every design. */
#ifndef OCBA_TRIAL_ASSIGNMENT_H
#define OCBA_TRIAL_ASSIGNMENT_H

#include "ocba.h"

/* Whether no count or floor is negative, and the floors in force sum to at most 1. `min_shares` may
 * be NULL. */
bool ocba_counts_and_floors_valid(const ocba_selector *selector, const int64_t *assigned,
                                  const double *min_shares);
/* While some open design lacks n0 outcomes, subjects fill shuffled blocks that hold n0 places for
 * each. Fills each design's part of the places left, raised to the floors that a whole block does
 * not meet. False, with `shares` spoilt, if blocks are over or do not fit the counts. */
bool ocba_block_shares(const ocba_selector *selector, const int64_t *assigned,
                       const double *min_shares, double *shares);
/* Mostly the shares of the rule's next `picks` picks, and partly equal ones, so that every open
 * design has a chance. Some design must be open. Pending work is left as it was. */
void ocba_rule_shares(ocba_selector *selector, size_t picks, double *shares);
/* Scales shares that sum to 1, so that each open design has its floor and they still do. */
void ocba_raise_to_floors(const ocba_selector *selector, const double *min_shares, double *shares);

#endif
