/* Two designs compared on the replications that both have.
 *
 * A question compares every design with a few: the anchor, the selected ones, and those that a
 * constraint refers to. It names these as partners. The differences from a partner are cached, and
 * when a partner's values change, the question hears of each design whose comparison that moves. */
#ifndef OCBA_MODEL_PAIRED_PAIRS_H
#define OCBA_MODEL_PAIRED_PAIRS_H

#include "model/outputs/claim.h"
#include "model/paired/replications.h"

/* ---- pairs.c ---- */

/* The design's values less the other's, over the replications where both have the output. */
ocba_stats ocba_differences(ocba_selector *selector, size_t design, size_t other, size_t output);
/* Makes the design a partner, or the newest one. The oldest is dropped once there are a few more
 * than the question can need. */
void ocba_keep_partner(ocba_selector *selector, size_t design);

/* For replications.c. The design's series says what has changed, and `fewest` is the lower of its
 * counts before and after. A design that still waits for its own refresh is seen to then. */
void ocba_pairs_rewind(ocba_selector *selector, size_t design, int64_t fewest);
/* Drops every partner. False if out of memory, and they then stand. */
bool ocba_partners_reserve(struct ocba_paired *paired, size_t top);
void ocba_partners_free(struct ocba_paired *paired);

/* ---- paired_claims.c ---- */

/* Turns a contrast of two readings into a paired one. If they share a replication, `difference`
 * becomes the mean of their differences. */
void ocba_pair_up(ocba_selector *selector, size_t output, ocba_contrast *contrast,
                  ocba_mean *difference);
/* The posterior of a paired contrast's true gap. Its scale is NaN unless two replications are
 * shared; with fewer, the designs are as good as independent. */
ocba_distribution ocba_paired_gap(const ocba_contrast *contrast);

#endif
