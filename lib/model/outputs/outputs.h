/* A selector's outputs: what is asked of them, each design's sums, and what is pooled over designs.
 *
 * One output is the counted one: the objective, or if that is known the first that is constrained.
 * Its sums live in the ocba_design, so the census and the paper's question need know no other. */
#ifndef OCBA_MODEL_OUTPUTS_OUTPUTS_H
#define OCBA_MODEL_OUTPUTS_OUTPUTS_H

#include "selector/selector.h"

/* One output's totals over some designs, none of them closed. */
typedef struct {
    double squares, dof;    /* each design's, times its weight */
    double least, greatest; /* of their first values */
} ocba_pool_node;

/* Built on first use, and then kept up. */
typedef struct {
    bool built;
    ocba_skew_totals skew;
    double constant;
    ocba_pool_node *tree; /* node 1 is the root, and each leaf is OCBA_POOL_LEAF designs */
} ocba_pool_totals;

#define OCBA_POOL_LEAF 8

/* What a selector holds beyond one number a design. */
struct ocba_outputs {
    ocba_sums *sums; /* a row for each design, without the counted output */
    double *known;   /* each design's objective, where that is not an output */
    ocba_pool_node *nodes;
    ocba_pool_totals pools[OCBA_MAX_OUTPUTS];
};

static inline ocba_sums *ocba_sums_of(const ocba_selector *selector, size_t design, size_t output)
{
    size_t counted = selector->asked.counted, others = selector->asked.output_count - 1;
    if (output == counted)
        return &selector->designs[design].sums;
    return &selector->outputs->sums[design * others + (output < counted ? output : output - 1)];
}

static inline bool ocba_is_binary(const ocba_selector *selector, size_t output)
{
    return selector->asked.types[output] == OCBA_BINARY;
}

/* Whether the answer depends on the output, so that every observation must give it. */
static inline bool ocba_is_needed(const ocba_selector *selector, size_t output)
{
    return selector->asked.needed >> output & 1;
}

/* Whether some constraint is a bound on the difference from this design. */
bool ocba_is_reference(const ocba_selector *selector, size_t design);

/* A table with room for `capacity` designs, holding the first `kept` of `old`, which has as many
 * outputs. The rest are blank. NULL if out of memory. */
struct ocba_outputs *ocba_outputs_new(size_t output_count, size_t capacity,
                                      const struct ocba_outputs *old, size_t kept);
void ocba_outputs_free(struct ocba_outputs *outputs);

/* ---- pool.c ---- */

/* What one design's variance may borrow from the others. Binary outputs borrow nothing. */
typedef struct {
    double variance; /* positive */
    double reach;    /* of the guard, or 0: see model/guard.h */
    bool in_use;     /* by the guard, or by a constant design */
    bool is_guess;   /* no design has varied */
} ocba_pool;

ocba_pool ocba_pool_of(ocba_selector *selector, size_t output);
/* The output's evidence of skew, over the designs that are not closed. */
ocba_skew_totals ocba_skew_of(ocba_selector *selector, size_t output);
/* Adds the design to the pools, or with a sign of -1 takes it out. */
void ocba_pools_count(ocba_selector *selector, size_t design, int sign);
void ocba_pools_forget(struct ocba_outputs *outputs);

#endif
