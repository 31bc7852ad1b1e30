/* A rival's key in a crowd is ocba-u-plus's, with three differences.
 *
 * The leader's mean is taken as known, since it has far more values than a typical rival.
 *
 * Among hundreds of variances from three values each, some are tiny and some huge by chance alone.
 * So each is averaged with the typical variance, by as much as the designs' variances are alike.
 * This is the moderated t of Smyth (2004), with its weight fitted by the method of moments.
 *
 * The key's preference for low counts fades as the budget runs out, since a rival with few values
 * can no longer be followed up. */
#include "rules/crowd/keys.h"

#include <float.h>

/* However alike the variances look, one design may differ. The typical variance counts as at most
 * this many values, so that the design's own soon prevail. */
#define MOST_BORROWED_DOF 8
/* A squared gap over a variance is held under this, so that no product overflows. */
#define MOST_SQUARED_GAP 1e200
/* Keys are rounded to multiples of this many units in their last place, so that rounding does not
 * part the equal keys that whole-number outcomes give. */
#define KEY_GRAIN ((uint64_t)1 << 16)

/* A trial's audit must find the same bits on any machine, which the C library does not promise. */
static double portable_log(double x)
{
    return x >= 1 ? ocba_lane_log1p(x - 1) : -ocba_lane_log1p(1 / x - 1);
}

void ocba_crowd_load_lane(ocba_crowd_block *block, size_t lane, const ocba_design *design,
                          bool is_leader)
{
    static const ocba_design absent = {.stats.n = 2, .constant = true};
    const ocba_design *from = design ? design : &absent;
    double dof = (double)from->stats.n - 1;
    block->origin[lane] = from->mean.origin;
    block->offset[lane] = from->mean.offset;
    block->variance[lane] = from->constant ? 0 : from->variance;
    block->n[lane] = (double)from->stats.n;
    block->count[lane] = design && !is_leader ? ocba_count(design) : 0;
    /* The log of a sample variance is too low by log(dof/2) - digamma(dof/2) on average. This is
     * the start of that function's series. */
    block->log_variance[lane] =
        from->constant ? NAN : portable_log(from->variance) + (1 + 1 / (3 * dof)) / dof;
}

ocba_variance_spread ocba_crowd_block_spread(const ocba_crowd_block *block)
{
    ocba_variance_spread spread = {0};
    OCBA_EACH_LANE (j) {
        if (isnan(block->log_variance[j]))
            continue;
        double inverse = 1 / (block->n[j] - 1);
        spread.designs++;
        spread.sum += block->log_variance[j];
        spread.squares += block->log_variance[j] * block->log_variance[j];
        /* Its variance is trigamma(dof/2), which this gives to 2%. */
        spread.noise += inverse * (2 + inverse * (2 + inverse));
    }
    return spread;
}

/* Fits the inverse-gamma distribution that the true variances seem to follow. */
static void fit_variances(ocba_variance_spread spread, ocba_yardstick *yardstick)
{
    double mean = spread.sum / spread.designs;
    double excess =
        (spread.squares - mean * spread.sum) / (spread.designs - 1) - spread.noise / spread.designs;
    /* The excess is trigamma(dof/2), which is about 2/(dof - 1). */
    double dof = excess > 0 ? fmin(2 / excess + 1, MOST_BORROWED_DOF) : MOST_BORROWED_DOF;
    double typical = ocba_lane_exp(mean - (1 + 1 / (3 * dof)) / dof);
    yardstick->borrowed_dof = dof;
    /* Constant designs have no log, so where they are many the fit is too high. */
    yardstick->typical_variance = fmin(typical, yardstick->pooled);
}

ocba_yardstick ocba_crowd_yardstick(ocba_selector *selector, size_t leader,
                                    ocba_variance_spread spread)
{
    ocba_yardstick yardstick = {.leader = selector->designs[leader].mean,
                                .indifference = selector->indifference,
                                .pooled = ocba_pooled_variance(selector),
                                .guard_reach = selector->guard_reach,
                                .breadth = 1};
    /* A stop judges each design by its own variance, and may come long before the budget's end. */
    if (selector->stop != OCBA_STOP_NONE)
        return yardstick;
    if (spread.designs >= 2)
        fit_variances(spread, &yardstick);
    double left = (double)selector->budget - (selector->census.observed + selector->census.pending);
    if (selector->budget > 0 && left >= 0)
        yardstick.breadth = left / (left + (double)ocba_ready_count(selector));
    return yardstick;
}

/* The design's variance, as the guard or a stand-in leaves it, in units of the pooled one. */
static inline double own_variance(double variance, double n, const ocba_yardstick *yardstick)
{
    double ratio = variance > 0 ? variance * (1 / yardstick->pooled) : 1 / n;
    return ocba_guard_widen(ratio, 1, n, yardstick->guard_reach);
}

/* 1 over the moderated variance, in the same units. */
static inline double precision_of(double own, double n, const ocba_yardstick *yardstick)
{
    double borrowed = yardstick->borrowed_dof * (yardstick->typical_variance / yardstick->pooled);
    double squares = (n - 1) * own + borrowed;
    return (n - 1 + yardstick->borrowed_dof) / (squares > 1e-50 ? squares : 1e-50);
}

double ocba_crowd_load_of(const ocba_design *design, const ocba_yardstick *yardstick)
{
    double n = (double)design->stats.n, count = ocba_count(design);
    double own = own_variance(design->constant ? 0 : design->variance, n, yardstick);
    return count * count * precision_of(own, n, yardstick);
}

static void score(const ocba_crowd_block *block, const ocba_yardstick *shared,
                  ocba_block_keys *result)
{
    const ocba_yardstick yardstick = *shared;
    double inverse_sd = 1 / sqrt(yardstick.pooled), loads[OCBA_LANES];
    uint64_t keys[OCBA_LANES];
    OCBA_EACH_LANE (j) {
        double lead = (yardstick.leader.origin - block->origin[j]) +
                      (yardstick.leader.offset - block->offset[j]);
        double gap = ((lead > 0 ? lead : 0) + yardstick.indifference) * inverse_sd;
        double own = own_variance(block->variance[j], block->n[j], &yardstick);
        double precision = precision_of(own, block->n[j], &yardstick);
        double count = block->count[j] > 0 ? block->count[j] : 2;
        double dof = count - 1 + yardstick.borrowed_dof, squared_gap = gap * gap * precision;
        squared_gap = squared_gap < MOST_SQUARED_GAP ? squared_gap : MOST_SQUARED_GAP;
        double rate = dof / 2 * ocba_lane_log1p(squared_gap * count / dof);
        double key = ocba_crowd_key(rate, count, yardstick.breadth);
        /* No key is negative, so their bits rank as they do. The lane settles a tie. */
        keys[j] =
            ((ocba_bits_of(block->count[j] > 0 ? key : INFINITY) + KEY_GRAIN / 2) & -KEY_GRAIN) |
            (uint64_t)j;
        loads[j] = block->count[j] * block->count[j] * precision;
    }
    uint64_t lowest = UINT64_MAX;
    double load = 0;
    OCBA_EACH_LANE (j) {
        lowest = keys[j] < lowest ? keys[j] : lowest;
        load += loads[j];
    }
    *result = (ocba_block_keys){ocba_double_of(lowest & -KEY_GRAIN), lowest % OCBA_LANES, load};
}

OCBA_WIDE(ocba_crowd_score, score,
          (const ocba_crowd_block *block, const ocba_yardstick *yardstick, ocba_block_keys *keys),
          (block, yardstick, keys))
