/* The selector's insides.
 *
 * Every answer is a function of the settings and the designs alone. All else here is a cache,
 * built on first use so that setters cost O(1), and equal to what a rebuild would give. */
#ifndef OCBA_SELECTOR_SELECTOR_H
#define OCBA_SELECTOR_SELECTOR_H

#include "model/correlated/correlated.h"
#include "ocba.h"

#include <math.h>

/* A mean in two parts, so that a large common origin cancels exactly. Signed for the goal max. */
typedef struct {
    double origin, offset;
    double slack; /* bounds the rounding in `offset` */
} ocba_mean;

typedef struct {
    ocba_stats stats;
    ocba_prior prior;
    int64_t pending;
    /* The posterior. NaN until defined. */
    ocba_mean mean;
    double variance; /* without the stand-in: see ocba_variance */
    ocba_availability availability;
    bool constant;
} ocba_design;

typedef enum {
    OCBA_BY_FEWEST,        /* the open design with the lowest count */
    OCBA_BY_OPEN_MEAN,     /* the rule's leader */
    OCBA_BY_COMPARED_MEAN, /* the leader that is reported */
    OCBA_ORDERS
} ocba_order;

/* Binary trees over the designs: node 1 is the root and node `capacity + i` is design i. */
typedef struct {
    uint32_t *winners[OCBA_ORDERS];
    bool built[OCBA_ORDERS];
    double *squares;
    bool squares_built;
    double stand_in; /* for the pooled variance when that is 0; NaN when stale */
} ocba_standings;

typedef struct {
    size_t open, starting, compared; /* starting: open, with under n0 values */
    size_t constant;
    double observed, pending;
    double dof; /* of the pooled variance */
} ocba_census;

typedef struct ocba_rivals ocba_rivals;
typedef struct ocba_running_pfs ocba_running_pfs;

struct ocba_selector {
    size_t k, capacity; /* the capacity is a power of two */
    ocba_goal goal;
    ocba_rule rule;
    int64_t n0;
    double indifference;
    ocba_stop stop;
    double level;
    ocba_design *designs;

    ocba_correlated *correlated; /* or NULL */
    uint64_t correlated_seed;
    bool posteriors_stale;

    ocba_census census;
    ocba_standings standings;
    ocba_rivals *rivals;
    ocba_running_pfs *screen; /* or NULL */
    size_t stop_witness;      /* the rival that last kept the stop from being met */
};

static inline bool ocba_is_open(const ocba_design *design)
{
    return design->availability == OCBA_OPEN;
}

static inline bool ocba_is_compared(const ocba_selector *selector, const ocba_design *design)
{
    return ocba_is_open(design) ||
           (design->availability == OCBA_SET_ASIDE && design->stats.n >= selector->n0);
}

static inline double ocba_count(const ocba_design *design)
{
    return (double)(design->stats.n + design->pending);
}

/* a - b, and exactly 0 where they differ by rounding alone. */
static inline double ocba_lead(ocba_mean a, ocba_mean b)
{
    double lead = (a.origin - b.origin) + (a.offset - b.offset);
    return fabs(lead) <= a.slack + b.slack ? 0 : lead;
}

/* ---- beliefs.c ---- */

/* The mean of the design's values alone. It must have some. */
ocba_mean ocba_sample_mean(const ocba_selector *selector, const ocba_design *design);
/* Derives the design's posterior from its own prior and data. */
void ocba_update_posterior(const ocba_selector *selector, ocba_design *design);
/* Under a correlated prior, brings every design's posterior up to date. */
void ocba_refresh_posteriors(ocba_selector *selector);
/* The variance that rules and stops use: the posterior's, or a constant design's stand-in. */
double ocba_variance(ocba_selector *selector, const ocba_design *design);
/* The scale of the mean's t distribution, once `extra` more values have come. */
double ocba_scale(ocba_selector *selector, const ocba_design *design, double extra);

static inline double ocba_dof(const ocba_design *design)
{
    return 2 * design->prior.a + (double)design->stats.n;
}

/* ---- standings.c ---- */

bool ocba_standings_init(ocba_standings *standings, size_t capacity);
void ocba_standings_free(ocba_standings *standings);
void ocba_standings_forget(ocba_standings *standings);
void ocba_standings_count_changed(ocba_selector *selector, size_t design);
void ocba_standings_design_changed(ocba_selector *selector, size_t design);
/* OCBA_NONE if no design takes part. */
size_t ocba_first_by(ocba_selector *selector, ocba_order order);
/* Whether another open design has the mean of the rule's leader. */
bool ocba_leader_is_tied(const ocba_selector *selector, size_t leader);
/* Of the designs that are not closed. Always positive. */
double ocba_pooled_variance(ocba_selector *selector);

/* ---- rivals.c ---- */

ocba_rivals *ocba_rivals_new(size_t capacity);
void ocba_rivals_free(ocba_rivals *rivals);
void ocba_rivals_forget(ocba_rivals *rivals);
void ocba_rivals_changed(ocba_rivals *rivals, size_t design);

/* ---- running_estimate.c: for use once every compared design has a variance ---- */

/* Leaves `screen` NULL if out of memory. */
void ocba_running_pfs_build(ocba_selector *selector, size_t leader);
void ocba_running_pfs_forget(ocba_selector *selector);
void ocba_running_pfs_changed(ocba_running_pfs *screen, size_t design);
/* Whether there is a screen, and it still suits the data. */
bool ocba_running_pfs_fits(ocba_selector *selector, size_t leader);
/* Whether building it again would raise its floor. */
bool ocba_running_pfs_drifted(ocba_selector *selector);
/* A little under 1 - PCS, or far under where the screen cannot tell. The screen must fit. */
double ocba_running_pfs_floor(ocba_selector *selector);

/* ---- rules.c ---- */

ocba_pick ocba_choose(ocba_selector *selector);

#endif
