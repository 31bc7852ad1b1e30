/* The keys of the rivals in a crowd, sixteen at a time. The lowest key is the next rival. */
#ifndef OCBA_RULES_CROWD_KEYS_H
#define OCBA_RULES_CROWD_KEYS_H

#include "math/lanes.h"
#include "selector/selector.h"

/* Consecutive designs, a lane each. */
typedef struct {
    double origin[OCBA_LANES], offset[OCBA_LANES]; /* of the mean */
    double variance[OCBA_LANES];                   /* 0 for a constant design */
    double n[OCBA_LANES];
    double count[OCBA_LANES]; /* 0 where there is no rival */
    double
        log_variance[OCBA_LANES]; /* less its bias; NaN unless the design is ready and has varied */
} ocba_crowd_block;

/* What the designs' variances say of each other. Zeroed, it holds none. */
typedef struct {
    double designs;
    double sum, squares; /* of their log variances */
    double noise;        /* the part of the squares that sampling alone would give */
} ocba_variance_spread;

/* All that the keys share. */
typedef struct {
    ocba_mean leader;
    double indifference;
    double pooled, guard_reach;
    double typical_variance, borrowed_dof; /* each variance is averaged with the typical one */
    double breadth;                        /* from 0 to 1: how much a low count is worth */
} ocba_yardstick;

typedef struct {
    double key; /* infinite if there is no rival */
    size_t lane;
    double load; /* the sum of count^2 / variance, in units of the pooled variance */
} ocba_block_keys;

/* The key of a rival with this rate against the leader, and this count of at least 2. */
static inline double ocba_crowd_key(double rate, double count, double breadth)
{
    return rate + breadth / 2 * ocba_lane_log1p(count * count * (rate + M_1_PI) - 1);
}

/* `design` is NULL for a lane that is empty, or whose design is not ready. */
void ocba_crowd_load_lane(ocba_crowd_block *block, size_t lane, const ocba_design *design,
                          bool is_leader);
ocba_variance_spread ocba_crowd_block_spread(const ocba_crowd_block *block);
/* The yardstick for the selector as it is now. */
ocba_yardstick ocba_crowd_yardstick(ocba_selector *selector, size_t leader,
                                    ocba_variance_spread spread);
/* Finds the block's lowest key. It gives the same bits on any machine. */
void ocba_crowd_score(const ocba_crowd_block *block, const ocba_yardstick *yardstick,
                      ocba_block_keys *keys);
/* What the design would add to a block's load. */
double ocba_crowd_load_of(const ocba_design *design, const ocba_yardstick *yardstick);

#endif
