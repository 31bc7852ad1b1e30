/* ocba-u-plus in a crowd: many designs, with few values each. docs/method.md describes the rule. */
#ifndef OCBA_RULES_CROWD_CROWD_H
#define OCBA_RULES_CROWD_CROWD_H

#include "ocba.h"

/* With more designs than this, the rivals are not all scored again for each pick. Picks then depend
 * a little on the order of events, and not on the data alone. A trial has fewer. */
#define OCBA_CROWD_EXACT 128

/* The cache of the rivals' keys. */
typedef struct ocba_crowd ocba_crowd;

/* NULL if out of memory. */
ocba_crowd *ocba_crowd_new(size_t capacity);
void ocba_crowd_free(ocba_crowd *crowd);
/* Anything may have changed. */
void ocba_crowd_forget(ocba_crowd *crowd);
/* The design's data, availability or pending work has changed. */
void ocba_crowd_changed(ocba_crowd *crowd, size_t design);

/* Whether the selector's next pick is this rule's to make. */
bool ocba_is_crowded(const ocba_selector *selector);
/* The leader or a ready rival. Costs O(log k) on average above OCBA_CROWD_EXACT designs. */
size_t ocba_crowd_pick(ocba_selector *selector, size_t leader);

#endif
