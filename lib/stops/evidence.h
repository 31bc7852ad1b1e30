/* The evidence that the leader beats one rival, and whether that is enough for the selector's stop.
 * It comes from the data alone, without priors. */
#ifndef OCBA_STOPS_EVIDENCE_H
#define OCBA_STOPS_EVIDENCE_H

#include "selector/selector.h"

/* One design of a pair. It must have values, but `n` may be a count that it has yet to reach. */
typedef struct {
    const ocba_design *design;
    double n;
} ocba_pair_side;

typedef struct {
    double rate;        /* Z */
    double rivals_part; /* of the rate, from 0 to 1; the rest is the leader's */
} ocba_evidence;

static inline ocba_pair_side ocba_as_observed(const ocba_selector *selector, size_t design)
{
    return (ocba_pair_side){&selector->designs[design], (double)selector->designs[design].stats.n};
}

/* The pair's rate from the sample means, the variances S/N and the counts N. */
ocba_evidence ocba_plain_evidence(ocba_selector *selector, ocba_pair_side rival,
                                  ocba_pair_side leader);
/* The evidence that a confidence stop goes by. In revision 1 that is the plain one. From revision 2
 * it has the counts N - 2 and the guarded variances, so it is never higher. */
ocba_evidence ocba_stop_evidence(ocba_selector *selector, ocba_pair_side rival,
                                 ocba_pair_side leader);

/* At least the rate of either evidence, and far quicker. It is close while the gap is small. */
double ocba_evidence_ceiling(ocba_selector *selector, ocba_pair_side rival, ocba_pair_side leader);

/* The part of a confidence stop's bar that all pairs share, once the study has `total` values and
 * its leader `leader_n`. */
double ocba_shared_bar(const ocba_selector *selector, double total, double leader_n);
/* The whole bar of a pair with these counts. For revision 1's proven stop it is only close. */
double ocba_pair_bar(const ocba_selector *selector, double shared_bar, double n, double leader_n);

/* Whether the selector has a stop, and the data allow it to be judged. */
bool ocba_can_stop(ocba_selector *selector);

#endif
