/* The paired model, for common seeds: it keeps every value by its replication number.
 *
 * All sums are taken in the order of those numbers, from checkpoints that a change rewinds. So they
 * depend, to the bit, only on the values that stand. The work is put off until it is needed, so
 * values may be loaded in any order at the same cost. */
#ifndef OCBA_MODEL_PAIRED_REPLICATIONS_H
#define OCBA_MODEL_PAIRED_REPLICATIONS_H

#include "model/outputs/outputs.h"

/* Consecutive replications that are stored together. */
#define OCBA_BLOCK_SLOTS 16

/* One output of one block. */
typedef struct {
    ocba_sums before;                /* of the design's earlier blocks */
    double values[OCBA_BLOCK_SLOTS]; /* NaN where there is none */
} ocba_block_output;

typedef struct {
    int64_t number;             /* it holds the replications from number * OCBA_BLOCK_SLOTS */
    ocba_block_output *outputs; /* one for each output */
} ocba_value_block;

/* One design's values. */
typedef struct {
    ocba_value_block *blocks; /* by rising number; none is empty */
    size_t count, room;
    /* As of the last refresh, and kept here so that a pass over all designs is quick. */
    int64_t values, blocks_end; /* the last block's number plus 1, or 0 */
    /* What has changed since the last refresh, if `changed`. */
    bool changed;
    int64_t first_changed; /* the lowest block number */
    size_t next_changed;   /* in the list of changed designs, which OCBA_NONE ends */
    size_t partner;        /* its place among the partners, or OCBA_NONE: see pairs.h */
} ocba_series;

struct ocba_paired {
    ocba_series *series; /* one for each design that there is room for */
    size_t capacity;
    size_t blocks;        /* of all designs */
    size_t first_changed; /* design */
    size_t anchor;        /* see ocba_anchor; OCBA_NONE when it is to be found again */
    int64_t anchor_count; /* rounded */
    struct ocba_partners *partners;
};

extern const ocba_model ocba_paired_model;

/* Makes room for so many designs, and for the pairs that a question with this `top` needs. Sets up
 * the selector's `paired` if that is NULL. False if out of memory, and the old room then stands. */
bool ocba_paired_reserve(ocba_selector *selector, size_t capacity, size_t top);
/* The parts of ocba_record that only common seeds need: its check, and its change. */
ocba_status ocba_paired_can_record(const ocba_selector *selector, ocba_observation observation);
ocba_status ocba_paired_record(ocba_selector *selector, ocba_observation observation);

/* The place of the first block whose number is at least this; `count` if there is none. */
size_t ocba_block_from(const ocba_series *series, int64_t number);
/* The design that the others are ranked against: of those not closed, the first with the most
 * replications. Counts are rounded down by up to 3%, so that two designs that take turns at the top
 * do not have all designs ranked again at each turn. OCBA_NONE if all are closed. */
size_t ocba_anchor(ocba_selector *selector);

#endif
