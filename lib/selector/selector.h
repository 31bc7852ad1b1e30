/* The selector's insides.
 *
 * Every answer is a function of the settings and the designs alone. All else here is a cache,
 * built on first use so that setters cost O(1), and equal to what a rebuild would give. */
#ifndef OCBA_SELECTOR_SELECTOR_H
#define OCBA_SELECTOR_SELECTOR_H

#include "model/guard.h"
#include "model/model.h"
#include "question/question.h"

#include <math.h>

/* A mean in two parts, so that a large common origin cancels exactly. Signed for the goal max. */
typedef struct {
    double origin, offset;
    double slack; /* bounds the rounding in `offset` */
} ocba_mean;

typedef struct {
    union {
        ocba_sums sums;
        ocba_stats stats; /* a short name for sums.stats */
    };
    ocba_prior prior;
    int64_t pending;
    /* The posterior. NaN until defined. */
    ocba_mean mean;
    double variance; /* without the stand-in: see ocba_variance */
    ocba_availability availability;
    bool constant; /* as in ocba_estimate */
} ocba_design;

/* The orders in which the standings rank the designs. */
typedef enum {
    OCBA_BY_FEWEST,        /* the open design with the lowest count */
    OCBA_BY_OPEN_MEAN,     /* the rule's leader, among the ready designs */
    OCBA_BY_COMPARED_MEAN, /* the leader that is reported */
    OCBA_ORDERS
} ocba_order;

/* Binary trees over the designs: node 1 is the root and node `capacity + i` is design i. */
typedef struct {
    uint32_t *winners[OCBA_ORDERS]; /* at each node, the first of the designs below it */
    bool built[OCBA_ORDERS];
    double *squares; /* at each node, the sum of their squared deviations */
    bool squares_built;
    double stand_in; /* for the pooled variance when that is 0; NaN when stale */
} ocba_standings;

/* Totals over the designs. Closed ones count only towards `observed` and `pending`. */
typedef struct {
    size_t open, starting, compared; /* starting: open, with under n0 values */
    size_t constant;
    double observed, pending;
    double starting_count; /* the values, observed and pending, of the starting designs */
    double dof;            /* of the pooled variance */
    ocba_skew_totals skew;
} ocba_census;

/* The selector's copy of its ocba_question, and what follows from it. */
typedef struct {
    size_t output_count, objective, constraint_count, top;
    bool common_seeds;
    size_t counted;   /* the output whose sums are in the ocba_design */
    uint32_t needed;  /* a bit for each output that the answer depends on */
    unsigned refuses; /* a set of ocba_feature */
    ocba_output_type types[OCBA_MAX_OUTPUTS];
    ocba_constraint constraints[OCBA_MAX_CONSTRAINTS];
} ocba_asked;

struct ocba_selector {
    size_t k, capacity; /* the capacity is a power of two */
    ocba_goal goal;
    ocba_rule rule;
    int revision;
    int64_t n0;
    int64_t budget; /* 0 if unknown */
    double indifference;
    ocba_stop stop;
    double level;
    ocba_design *designs;

    ocba_census census;
    ocba_standings standings;
    double guard_reach; /* see model/guard.h */
    uint64_t work;      /* see ocba_work_done */

    const ocba_model *model;
    bool posteriors_stale; /* the model has put off some work: see ocba_refresh_posteriors */
    /* Private to the correlated model, and NULL under any other. */
    struct ocba_correlated *correlated;
    uint64_t correlated_seed;
    struct ocba_paired *paired; /* private to the paired model, likewise */

    const ocba_question_kind *question;
    /* Private to the paper's question, and NULL under any other. */
    struct ocba_paper_caches *paper;
    struct ocba_threat_caches *threats; /* private to the question of threats, likewise */

    struct ocba_outputs *outputs; /* NULL for the paper's question with one output */
    ocba_asked asked;
};

static inline bool ocba_is_open(const ocba_design *design)
{
    return design->availability == OCBA_OPEN;
}

/* Whether small variances are being widened, because the values are not normal. */
static inline bool ocba_is_guarded(const ocba_selector *selector)
{
    return selector->guard_reach > 0;
}

/* Whether the design is open, and still waits for some of its first n0 values. */
static inline bool ocba_is_starting(const ocba_selector *selector, const ocba_design *design)
{
    return ocba_is_open(design) && design->stats.n < selector->n0;
}

/* Whether the design is open and past its start, so that a rule may pick it. */
static inline bool ocba_is_ready(const ocba_selector *selector, const ocba_design *design)
{
    return ocba_is_open(design) && design->stats.n >= selector->n0;
}

static inline size_t ocba_ready_count(const ocba_selector *selector)
{
    return selector->census.open - selector->census.starting;
}

/* Whether the design may be selected, and is a rival to one that is. */
static inline bool ocba_is_compared(const ocba_selector *selector, const ocba_design *design)
{
    return ocba_is_open(design) ||
           (design->availability == OCBA_SET_ASIDE && design->stats.n >= selector->n0);
}

/* The count that rules go by: values observed, and values on their way. */
static inline double ocba_count(const ocba_design *design)
{
    return (double)(design->stats.n + design->pending);
}

/* origin + offset, of values whose standard deviation is `sd`. */
static inline ocba_mean ocba_mean_of(double origin, double offset, double sd)
{
    /* Means closer than this many standard deviations tie. It is some hundreds of roundings, so the
     * order in which values came cannot part two equal means. */
    const double tie_slack = 0x1p-44;
    return (ocba_mean){origin, offset, tie_slack * (fabs(offset) + sd)};
}

/* a - b, and exactly 0 where they differ by rounding alone. */
static inline double ocba_lead(ocba_mean a, ocba_mean b)
{
    double lead = (a.origin - b.origin) + (a.offset - b.offset);
    return fabs(lead) <= a.slack + b.slack ? 0 : lead;
}

/* ---- selector.c ---- */

/* A design's data, prior or availability may change only between these two, which keep the census,
 * the posterior and the caches true. */
ocba_design *ocba_begin_change(ocba_selector *selector, size_t design);
void ocba_end_change(ocba_selector *selector, size_t design);
/* For a change that touches every design's posterior or score. */
void ocba_forget_caches(ocba_selector *selector);
/* The same, if the change also touches the census. */
void ocba_recount(ocba_selector *selector);
/* The set of ocba_feature that the settings ask for, which a new model or question must allow. */
unsigned ocba_features_in_use(const ocba_selector *selector);

/* Whether the model or the question cannot work with the feature. */
bool ocba_refuses(const ocba_selector *selector, ocba_feature feature);

/* ---- asking.c ---- */

/* The question must be valid. */
ocba_asked ocba_asked_from(const ocba_question *question);

/* ---- model/ ---- */

/* Brings every design's posterior up to date. Call it before reading one. */
static inline void ocba_refresh_posteriors(ocba_selector *selector)
{
    if (!selector->posteriors_stale)
        return;
    selector->posteriors_stale = false;
    selector->model->refresh(selector);
}

/* origin + offset in the user's sign, of values whose standard deviation is `sd`. */
ocba_mean ocba_signed_mean(const ocba_selector *selector, double origin, double offset, double sd);
/* The mean of the design's values alone. It must have some. */
ocba_mean ocba_sample_mean(const ocba_selector *selector, const ocba_design *design);
/* Derives the design's posterior from its own prior and data. */
void ocba_update_posterior(const ocba_selector *selector, ocba_design *design);
/* The posterior's variance, or a constant design's stand-in. */
double ocba_variance(ocba_selector *selector, const ocba_design *design);
/* The same, widened while the guard is on. The stops, the PCS and ocba-u-plus use this one. */
double ocba_guarded_variance(ocba_selector *selector, const ocba_design *design);
/* The scale of the mean's t distribution for a given variance, once `extra` more values have come.
 */
double ocba_scale_with(const ocba_design *design, double variance, double extra);
/* The same, for the guarded variance. */
double ocba_scale(ocba_selector *selector, const ocba_design *design, double extra);

/* The degrees of freedom of that t distribution. */
static inline double ocba_dof(const ocba_design *design)
{
    return 2 * design->prior.a + (double)design->stats.n;
}

/* ---- standings.c ---- */

/* False if out of memory. */
bool ocba_standings_init(ocba_standings *standings, size_t capacity);
void ocba_standings_free(ocba_standings *standings);
void ocba_standings_forget(ocba_standings *standings);
void ocba_standings_count_changed(ocba_selector *selector, size_t design);
void ocba_standings_design_changed(ocba_selector *selector, size_t design);
/* OCBA_NONE if no design takes part. */
size_t ocba_first_by(ocba_selector *selector, ocba_order order);
/* Whether another ready design has the mean of the rule's leader. */
bool ocba_leader_is_tied(const ocba_selector *selector, size_t leader);
/* Of the designs that are not closed. Always positive. */
double ocba_pooled_variance(ocba_selector *selector);
/* Whether none of those has varied, so that the pooled variance is only a guess from the gaps. */
bool ocba_pooled_is_guess(ocba_selector *selector);

/* ---- rules/start.c ---- */

/* ocba_next's pick, which it leaves out of the pending work. */
ocba_pick ocba_choose(ocba_selector *selector);

#endif
