/* libocba: choose the best of k noisy designs on a budget.
 *
 * Implements OCBA^U (Du, Ryzhov and Gao, "Optimal Simulation Budget Allocation Under Unknown
 * Sampling Variance"). The library does no I/O, reads no clock, has no globals and never aborts.
 * One object belongs to one thread at a time. A figure that is not yet defined is NaN. */
#ifndef OCBA_H
#define OCBA_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#pragma GCC visibility push(default)

#define OCBA_VERSION "0.2.0"

/* The largest magnitude of a value: sums of 1e12 squares of it stay finite. */
#define OCBA_MAX_VALUE 1e140
#define OCBA_MAX_CORRELATED 200
/* In place of a design's index: there is none. */
#define OCBA_NONE ((size_t)-1)

typedef enum {
    OCBA_OK,
    OCBA_INVALID,     /* an argument is out of range; nothing changed */
    OCBA_NO_MEMORY,   /* nothing changed */
    OCBA_UNDEFINED,   /* the data do not define the answer yet */
    OCBA_UNSUPPORTED, /* cannot be combined with the prior or the question; nothing changed */
    OCBA_NOT_SYMMETRIC,
    OCBA_NOT_POSITIVE_DEFINITE,
    OCBA_FULL, /* there is no room for more paired values; nothing changed */
} ocba_status;

/* A short phrase in English, which is never freed. */
const char *ocba_status_text(ocba_status status);

typedef enum { OCBA_MAX, OCBA_MIN } ocba_goal;

/* ---- One design's data ---- */

/* All that the posterior needs from a design's values. Zeroed, it holds none. Sums are taken
 * about the first value, so that a large offset costs no digits. */
typedef struct {
    int64_t n;
    double origin;
    double sum;     /* of value - origin */
    double squares; /* of deviations from the mean */
} ocba_stats;

/* OCBA_INVALID for NaN, and beyond OCBA_MAX_VALUE. */
ocba_status ocba_stats_add(ocba_stats *stats, double value);
/* Adds n values known by their mean and sample variance (ignored when n is 1). */
ocba_status ocba_stats_add_summary(ocba_stats *stats, int64_t n, double mean, double variance);

/* One output's ocba_stats, and what it takes to see that its values are not normal. Zeroed, it
 * holds none. Store every field: a study that is loaded again then picks as it would have. */
typedef struct {
    ocba_stats stats;
    int64_t singles; /* how many of the values came one by one, and not in a summary */
    double skew;     /* cubed deviations over squares^1.5: from -1 to 1, so it cannot overflow */
    double least, greatest; /* of the single values, if there are any */
} ocba_sums;

/* As ocba_stats_add and ocba_stats_add_summary, which give the same `stats` to the bit. A summary
 * of one value is a single value. */
ocba_status ocba_sums_add(ocba_sums *sums, double value);
ocba_status ocba_sums_add_summary(ocba_sums *sums, int64_t n, double mean, double variance);

/* Normal-inverse-gamma. lambda >= 0, a > 0 and b >= 0. */
typedef struct {
    double mean, lambda, a, b;
} ocba_prior;

/* The paper's prior, under which the posterior gives the sample mean and variance. */
#define OCBA_DEFAULT_PRIOR ((ocba_prior){0, 0, 0.5, 0})

/* The posterior has the prior's form. */
ocba_prior ocba_posterior(ocba_prior prior, ocba_stats stats);

/* ---- One rival against the leader ---- */

typedef struct {
    double x;           /* the minimiser: 0 is the rival's mean and 1 the leader's */
    double u, leader_u; /* the paper's U and U*: what moving each mean to x costs, per value */
    double rate;        /* (n u + leader_n leader_u)/2: the evidence that the leader is better */
} ocba_pair;

/* Finds the likeliest point at which the two true means could meet. All arguments are positive. A
 * gap counts as at least 1e-50 standard deviations, and at most 1e50. */
ocba_pair ocba_pair_solve(double gap, double variance, double leader_variance, double n,
                          double leader_n);

/* ---- Plans: the best shares of a budget when the truth is known (Theorem 2) ---- */

typedef struct {
    ocba_goal goal;
    size_t k;
    const double *means, *variances;
    double indifference;
} ocba_problem;

/* Each fills k shares. OCBA_UNDEFINED when the best means tie and there is no indifference.
 * `rate` may be NULL. */
ocba_status ocba_plan(const ocba_problem *problem, double *shares, double *rate);
ocba_status ocba_plan_known_variance(const ocba_problem *problem, double *shares);

/* ---- The selector: k designs, their data, and the rule that picks among them ---- */

typedef enum {
    OCBA_RULE_U,      /* the paper's Algorithm 1 */
    OCBA_RULE_U_PLUS, /* the same in the limit, and more careful with few values */
    OCBA_RULE_K,      /* takes the sample variances as known */
    OCBA_RULE_EI,     /* the greatest expected improvement */
    OCBA_RULE_EQUAL,  /* the design with the lowest count */
} ocba_rule;

/* "ocba-u", "ocba-u-plus", "ocba-k", "ei", "equal"; NULL past the last rule. */
const char *ocba_rule_name(ocba_rule rule);
ocba_status ocba_rule_from_name(const char *name, ocba_rule *rule);

typedef enum {
    OCBA_OPEN,
    OCBA_SET_ASIDE, /* never picked; still compared if it has n0 values */
    OCBA_CLOSED,    /* neither picked nor compared */
} ocba_availability;

/* OCBA_CONFIRM, from revision 2 on: the stop needs more of this design than the rule gives. */
typedef enum { OCBA_INITIAL, OCBA_TIE, OCBA_LEADER, OCBA_CHALLENGER, OCBA_CONFIRM } ocba_reason;

/* "initial", "tie", "leader", "challenger", "confirm"; NULL past the last reason. */
const char *ocba_reason_name(ocba_reason reason);

typedef struct {
    /* OCBA_NONE when no design is open. From revision 2 on, also while the rest of the budget is
     * kept for designs whose first values are pending: ask again after the next result. */
    size_t design;
    ocba_reason reason;
} ocba_pick;

typedef struct ocba_selector ocba_selector;

/* Starts with ocba-u, n0 = 3, no indifference and the default prior. NULL if out of memory. */
ocba_selector *ocba_selector_new(size_t k, ocba_goal goal);
void ocba_selector_free(ocba_selector *selector);
size_t ocba_design_count(const ocba_selector *selector);
/* The new designs come last, open and without data. */
ocba_status ocba_add_designs(ocba_selector *selector, size_t count);

/* The revision of the method. A released revision never changes, so that a trial can be replayed
 * for ever. A selector starts at 1. A new study should ask for OCBA_REVISION, whose stops are safer
 * and which copes with skewed outputs, slow designs and many designs. */
#define OCBA_REVISION 2
ocba_status ocba_set_revision(ocba_selector *selector, int revision);
/* How many values the study may take in all, observed and pending ones included. 0, as at first,
 * is unknown. It guides ocba_next from revision 2 on, and ends nothing. */
ocba_status ocba_set_budget(ocba_selector *selector, int64_t budget);

ocba_status ocba_set_rule(ocba_selector *selector, ocba_rule rule);
/* How many values each design gets before the rule judges it: at least 2. */
ocba_status ocba_set_n0(ocba_selector *selector, int64_t n0);
/* A design whose mean is within this of the best is as good an answer. At least 0. */
ocba_status ocba_set_indifference(ocba_selector *selector, double indifference);
ocba_status ocba_set_prior(ocba_selector *selector, size_t design, ocba_prior prior);
ocba_status ocba_set_availability(ocba_selector *selector, size_t design,
                                  ocba_availability availability);
/* Each replaces the design's data, as after a restart or a correction. Stats alone count as a
 * summary, which shows no skew. */
ocba_status ocba_set_sums(ocba_selector *selector, size_t design, ocba_sums sums);
ocba_status ocba_set_stats(ocba_selector *selector, size_t design, ocba_stats stats);
/* Work handed out and not yet observed. The rules count it. */
ocba_status ocba_set_pending(ocba_selector *selector, size_t design, int64_t pending);
ocba_sums ocba_get_sums(const ocba_selector *selector, size_t design);
ocba_stats ocba_get_stats(const ocba_selector *selector, size_t design);
int64_t ocba_get_pending(const ocba_selector *selector, size_t design);

/* Adds a value, and takes one from the design's pending work if it has any. */
ocba_status ocba_observe(ocba_selector *selector, size_t design, double value);
/* Picks the next design and adds one to its pending work. */
ocba_pick ocba_next(ocba_selector *selector);
/* The compared design with the best posterior mean; OCBA_NONE until one has a mean. */
size_t ocba_leader(ocba_selector *selector);

/* How many designs the selector has gone through so far, in its passes over them. A caller that
 * must not be busy for long can watch this in place of a clock: a design takes 5 to 100 ns. */
uint64_t ocba_work_done(const ocba_selector *selector);
/* Builds now what the next pick and the next stop would otherwise have to. It changes no answer. */
void ocba_prepare(ocba_selector *selector);

/* ---- Correlated priors ---- */

/* The means are jointly normal. Each variance is inverse-gamma(a, b), with b > 0 and a from
 * just above 0 to 1e15. */
typedef struct {
    const double *mean;       /* k */
    const double *covariance; /* k by k */
    double a, b;
    uint64_t seed; /* of the Gibbs sampler */
} ocba_correlated_prior;

/* Copies the prior. OCBA_UNSUPPORTED, here or from the later call, for: a design's own prior,
 * adding designs, the rule ei, and any stop. */
ocba_status ocba_set_correlated_prior(ocba_selector *selector, const ocba_correlated_prior *prior);
/* Fills the squared-exponential covariance of k points, each of `dimensions` coordinates with a
 * length scale each. A millionth of sd^2 on the diagonal keeps it positive definite. */
ocba_status ocba_kernel(size_t k, size_t dimensions, const double *points, const double *lengths,
                        double sd, double *covariance);

/* ---- Stops ---- */

typedef enum { OCBA_STOP_NONE, OCBA_STOP_PCS, OCBA_STOP_CONFIDENCE, OCBA_STOP_PROVEN } ocba_stop;

/* `level` lies strictly between 0 and 1. */
ocba_status ocba_set_stop(ocba_selector *selector, ocba_stop stop, double level);
/* From observed values alone, and false until two designs are compared and every open one has n0
 * values. Cheap enough to ask after every value: only a yes costs a pass over all designs. */
bool ocba_stop_met(ocba_selector *selector);

/* ---- Randomised assignment, for trials ---- */

/* Fills each design's probability of getting the next subject. `assigned` counts the subjects
 * that each has had; `min_shares` (or NULL) are floors that, without those of closed designs, sum
 * to at most 1. The result depends on the selector's settings and data alone, so that an audit can
 * recompute it.
 * OCBA_UNDEFINED when no design is open. */
ocba_status ocba_assignment_probabilities(ocba_selector *selector, const int64_t *assigned,
                                          const double *min_shares, double *probabilities);
/* The design whose stretch of the cumulative probabilities holds `draw`, from [0, 1). */
size_t ocba_assignment_draw(const double *probabilities, size_t k, double draw);

/* ---- What the posterior says ---- */

typedef struct {
    size_t leader;
    double pcs, log10_pfs; /* NaN unless two designs are compared and all have a variance */
    double pcs_se;         /* Monte Carlo error, under a correlated prior; otherwise NaN */
    size_t tied;           /* other compared designs with the leader's mean */
    /* Compared designs with too few values for a variance, or to outweigh the prior of a binary
     * output. While there are any, there is no PCS. */
    size_t undefined;
} ocba_verdict;

typedef struct {
    double mean, variance; /* posterior means; a constant design's variance is its stand-in */
    double low, high;      /* 95% credible interval of the mean */
    double p_best;         /* of having the best mean outright; NaN where not compared */
    double p_best_se;      /* as pcs_se */
    double target_share;   /* the plan at the posterior means; NaN where there is none */
    bool constant;         /* two values or more, all equal, and no prior on the variance */
} ocba_estimate;

/* `estimates` is NULL, which is quicker, or has room for every design. Under a correlated
 * prior this runs the sampler, whose leader can differ from ocba_leader's in a near tie. */
ocba_status ocba_assess(ocba_selector *selector, ocba_verdict *verdict, ocba_estimate *estimates);
/* Roughly how many more values the stop needs if the estimates are true. 0 if it is met; NaN
 * without a stop, if the leaders tie, or if the answer rests on a binary output's prior.
 * `estimates` come from ocba_assess. */
double ocba_samples_to_stop(ocba_selector *selector, const ocba_estimate *estimates);

/* ---- Other questions: several outputs, constraints, the top m, a control, common seeds ---- */

#define OCBA_MAX_OUTPUTS 32
#define OCBA_MAX_CONSTRAINTS 16
/* With common seeds every value is kept. This is the room for them, over all designs and outputs.
 * A design takes room for 16 consecutive replications at a time. */
#define OCBA_MAX_PAIRED_VALUES 16000000

typedef enum { OCBA_NUMBER, OCBA_BINARY } ocba_output_type;
typedef enum { OCBA_AT_LEAST, OCBA_AT_MOST } ocba_side;

/* A bound on the mean of an output. */
typedef struct {
    size_t output;
    ocba_side side;
    double bound;
    double tolerance; /* a mean within this of the bound may be called either way; at least 0 */
    size_t versus;    /* OCBA_NONE, or a design: the bound is then on the difference from it */
} ocba_constraint;

/* The answer is the `top` best designs among those whose means meet the constraints. A design that
 * a constraint names as `versus` is never part of it. */
typedef struct {
    size_t output_count;           /* 1 to OCBA_MAX_OUTPUTS */
    const ocba_output_type *types; /* of each output; NULL if all are numbers */
    size_t objective; /* an output, or OCBA_NONE for a known figure: see ocba_set_known_objective */
    size_t constraint_count; /* at least 1 if the objective is known */
    const ocba_constraint *constraints;
    size_t top;        /* at least 1 */
    bool common_seeds; /* replication r of every design uses the same random numbers */
} ocba_question;

/* What a new selector asks: which design has the best mean of its one output? */
#define OCBA_PLAIN_QUESTION ((ocba_question){1, NULL, 0, 0, NULL, 1, false})

/* Copies the question. Once there are data, the outputs, the objective, which outputs are
 * constrained and `common_seeds` must stay as they are. OCBA_UNSUPPORTED, here or from the later
 * call, for: constraints, a top over 1, a binary objective or common seeds, with a correlated prior
 * or the rule ei; a design's own prior (which is on the objective) if that is binary or known, or
 * with common seeds; the proven stop, if common seeds compare designs on a binary output. */
ocba_status ocba_set_question(ocba_selector *selector, const ocba_question *question);
/* Its pointers are into the selector, and last until the question is set again. */
ocba_question ocba_get_question(const ocba_selector *selector);
/* A design's cost, dose or the like, where that is the objective. It starts at 0. */
ocba_status ocba_set_known_objective(ocba_selector *selector, size_t design, double value);

/* The result of one run of one design. */
typedef struct {
    size_t design;
    const double *values; /* one for each output; NaN for one that is absent */
    int64_t replication;  /* from 0 up; read only with common seeds */
} ocba_observation;

/* As ocba_observe, for any question. OCBA_INVALID if the objective or a constrained output is
 * absent, a binary one is not 0 or 1, or with common seeds the design already has this replication.
 * OCBA_FULL past OCBA_MAX_PAIRED_VALUES. */
ocba_status ocba_record(ocba_selector *selector, ocba_observation observation);

/* With separate seeds, a design's data are its sums: one for each output. The objective and the
 * constrained outputs must have equal counts. OCBA_UNSUPPORTED with common seeds. */
ocba_status ocba_set_output_sums(ocba_selector *selector, size_t design, const ocba_sums *sums);
ocba_sums ocba_get_output_sums(const ocba_selector *selector, size_t design, size_t output);

/* With common seeds, a design's data are its observations. Every answer depends only on those that
 * stand, to the bit, and not on the order in which they were recorded or removed. */
ocba_status ocba_remove_replication(ocba_selector *selector, size_t design, int64_t replication);
/* Whether the design has it. If so, and `values` is not NULL, fills one value for each output. */
bool ocba_get_replication(const ocba_selector *selector, size_t design, int64_t replication,
                          double *values);
/* At least how many more observations there is room for, if they fill their blocks of 16. */
int64_t ocba_paired_room(const ocba_selector *selector);

/* Fills the first `room` designs of the answer, best first, and returns how many it has: from 0 to
 * `top`. The first is ocba_leader's, which is OCBA_NONE if no design meets the constraints. */
size_t ocba_selected(ocba_selector *selector, size_t *designs, size_t room);
/* Whether ocba_assess gives only a lower bound on the PCS (and an upper one on log10_pfs). */
bool ocba_pcs_is_bound(ocba_selector *selector);

typedef struct {
    int64_t n;
    double mean, variance; /* as in ocba_estimate; a binary mean is (ones + 1/2)/(n + 1) */
    double low, high;      /* 95% credible interval of the mean */
} ocba_output_estimate;

/* These five work for closed designs too, and give NaN where the data do not define a figure. They
 * take no account of a correlated prior. */
ocba_output_estimate ocba_estimate_output(ocba_selector *selector, size_t design, size_t output);
/* The chance that the design's means meet every bound, without the tolerances. NaN without
 * constraints, and for a design that one names as `versus`. */
double ocba_p_feasible(ocba_selector *selector, size_t design);
/* The chance that the design's mean is on the wrong side of one constraint's bound. */
double ocba_p_breaks(ocba_selector *selector, size_t design, size_t constraint);
/* The chance that the design's mean of the output is better than the other's, as `goal` has it, by
 * more than `margin`, which may have either sign. */
double ocba_p_better(ocba_selector *selector, size_t design, size_t other, size_t output,
                     ocba_goal goal, double margin);

typedef struct {
    double difference; /* the design's mean less the other's */
    double low, high;  /* its 95% credible interval */
} ocba_difference;

ocba_difference ocba_compare(ocba_selector *selector, size_t design, size_t other, size_t output);

/* What common seeds are doing for the comparisons that decide the answer. */
typedef struct {
    /* The variance that their differences would have with separate seeds, over the one they have:
     * also the factor by which samples are saved. NaN until there are data enough to say. */
    double saving;
    bool saves_nothing; /* there are data enough to say that the saving is about 1, or less */
    /* A selected design, and one left out that gave the same objective in every replication they
     * share, when there is no indifference to settle it. Otherwise OCBA_NONE. */
    size_t identical[2];
} ocba_pairing;

ocba_pairing ocba_assess_pairing(ocba_selector *selector);

/* Whether values that were meant to have separate seeds are plainly paired. `values` has a row of
 * `replications` for each of k designs, NaN where there is none. Independent values pass for paired
 * less than once in 100,000 calls. Only the first 64 replications of each design are read. */
bool ocba_look_paired(const double *values, size_t k, size_t replications);

/* ---- Checks: reasons to distrust the answer. They work under every revision. ---- */

typedef struct {
    bool found;
    double skewness; /* the designs' weighted mean; positive when the long tail is of high values */
    bool guarded;    /* the stops and the PCS use widened variances */
    size_t output;   /* the first that is skewed, of those that the answer depends on */
} ocba_skewed;

/* Whether the values are clearly, and notably, not normal. */
ocba_skewed ocba_check_skewed(ocba_selector *selector);

typedef struct {
    bool found;
    size_t design, output;
    double value;
    double others_mean, distance; /* the design's mean without it, and how many sds away it is */
    size_t leader_without; /* the leader if it were left out: today's, another, or OCBA_NONE if
                              unknown */
} ocba_outlier;

/* Whether one value stands far from all the others, and moves the answer. */
ocba_outlier ocba_check_outlier(ocba_selector *selector);

typedef struct {
    bool found;
    size_t design;      /* whose values the prior contradicts most */
    size_t data_leader; /* the leader by the values alone */
} ocba_prior_conflict;

/* Whether the values contradict a prior, and do not clearly give the same leader without it. */
ocba_prior_conflict ocba_check_prior(ocba_selector *selector);

/* One replication, and how long it ran. */
typedef struct {
    size_t design;
    double seconds; /* until its result; without one, until now or until it was cut off */
    double value;   /* of the objective; NaN if it has no result */
} ocba_run;

typedef struct {
    bool found;
    size_t design;     /* whose missing results matter most */
    size_t unreturned; /* runs without a result, of all designs */
    /* Of run time with value, within designs. NaN if the evidence is instead that some runs are far
     * slower than all those that are back. */
    double correlation;
} ocba_slow_results;

/* Whether the results that are missing are likely to differ from those that are back, by enough to
 * bias a mean. `runs`, in any order: those without a result, and the latest few thousand that have
 * one. */
ocba_status ocba_check_slow_results(ocba_selector *selector, const ocba_run *runs, size_t count,
                                    ocba_slow_results *result);

/* ---- Where the doubt lies ---- */

typedef struct {
    int64_t enough;          /* a design with this many values is well sampled */
    size_t well_sampled;     /* the leader's rivals that are */
    size_t barely_sampled;   /* and those that are not */
    double p_well_sampled;   /* the chance that the best outright is one of the former */
    double p_barely_sampled; /* or of the latter; with the leader's p_best these sum to 1 */
    /* The PCS against the well sampled alone. NaN if there are none, and unless the question is the
     * plain one without a correlated prior. */
    double pcs_well_sampled;
    size_t contenders; /* the fewest designs that hold the best with probability 95% */
    /* One that would give the leader about 95% against the well sampled. NaN unless none is set and
     * the leaders are close. */
    double suggested_indifference;
} ocba_doubt;

/* `estimates` come from ocba_assess. The first `room` contenders go to `contenders`, likeliest
 * first. OCBA_UNDEFINED while there is no PCS or no p_best. */
ocba_status ocba_locate_doubt(ocba_selector *selector, const ocba_estimate *estimates,
                              ocba_doubt *doubt, size_t *contenders, size_t room);

/* ---- Seeded draws, for simulating a study. Not for secrets. ---- */

typedef struct {
    uint64_t state[4];
} ocba_random;

/* Streams of one seed are independent. */
ocba_random ocba_random_new(uint64_t seed, uint64_t stream);
uint64_t ocba_random_bits(ocba_random *random);
double ocba_random_uniform(ocba_random *random); /* from 0 up to but not including 1 */
double ocba_random_normal(ocba_random *random);  /* with mean 0 and variance 1 */

/* ---- A trial: its subjects, its looks and its stops ---- */

/* A trial adds to a selector what it takes to run one by a protocol. The selector keeps the
 * settings, the outcomes and the pending subjects. Every answer follows from the calls made so far,
 * so whoever repeats those calls, as an audit does, gets the same assignments and stops. */
typedef struct ocba_trial ocba_trial;

#define OCBA_MAX_LOOKS 100
#define OCBA_MAX_FACTORS 8

/* A trial stops for futility when every open design's chance of beating the control by more than
 * `margin`, on that output and as `goal` has it, is under `probability`. Zeroed, it never does. */
typedef struct {
    double margin, probability;
    size_t output;
    ocba_goal goal;
} ocba_futility;

/* Zeroed, it has no looks, no control and no stop that holds. A design is judged futile or unsafe
 * only once it has n0 outcomes, as must the design that it is compared with. */
typedef struct {
    int64_t budget; /* outcomes in all; 0 if unknown */
    /* The rising outcome counts at which probabilities are renewed and stops are checked. With
     * none, that happens after every outcome. */
    const int64_t *looks;
    size_t look_count;
    /* Whether a review checks the selector's stop, which then holds whatever comes later. */
    bool stops_hold;
    bool has_control;
    size_t control;
    ocba_futility futility; /* needs a control */
    /* For each of the question's constraints: a review closes a design whose chance of breaking it
     * is over this; 0 for never. The control, and a design named as `versus`, stay open. */
    double close_at[OCBA_MAX_CONSTRAINTS];
} ocba_protocol;

typedef enum {
    OCBA_CONTINUE,
    OCBA_STOPPED_BY_PCS,
    OCBA_STOPPED_BY_CONFIDENCE,
    OCBA_STOPPED_FOR_FUTILITY,
    OCBA_NO_OPEN_DESIGNS, /* none but those that the others are compared with */
} ocba_decision;

/* "continue", "pcs", "confidence", "futility", "no_open_designs"; NULL past the last. */
const char *ocba_decision_name(ocba_decision decision);

/* One design's part in a trial. Zeroed, it has no floor and no subjects. */
typedef struct {
    double min_share;  /* a floor on its probability, while it is open */
    int64_t enrolled;  /* its subjects so far */
    double look_share; /* what the last look gave it; 0 if it has been through none */
    double due;        /* with strata: the sum of its probabilities before they were balanced */
} ocba_arm;

/* With the arms, all that must be stored to take a trial up again. */
typedef struct {
    size_t looks_passed;
    ocba_decision held; /* the stop that holds, or OCBA_CONTINUE */
    int64_t held_since; /* the number of outcomes when it was reached */
} ocba_progress;

/* The selector stays the caller's, and must outlive the trial. NULL if out of memory. */
ocba_trial *ocba_trial_new(ocba_selector *selector);
void ocba_trial_free(ocba_trial *trial);
/* Copies the protocol. */
ocba_status ocba_trial_set_protocol(ocba_trial *trial, const ocba_protocol *protocol);
/* Its `looks` point into the trial. */
ocba_protocol ocba_trial_get_protocol(const ocba_trial *trial);
ocba_status ocba_trial_set_arm(ocba_trial *trial, size_t design, ocba_arm arm);
ocba_arm ocba_trial_get_arm(const ocba_trial *trial, size_t design);
ocba_status ocba_trial_set_progress(ocba_trial *trial, ocba_progress progress);
ocba_progress ocba_trial_get_progress(const ocba_trial *trial);

/* Whether the trial may enrol, or why not. The budget is the caller's to watch. */
ocba_decision ocba_trial_decision(const ocba_trial *trial);
/* Fills each design's probability of getting the next subject, before strata are balanced.
 * OCBA_UNDEFINED unless the decision is to continue. */
ocba_status ocba_trial_probabilities(ocba_trial *trial, double *probabilities);
/* Scales shares that sum to 1, so that each open design has its floor and they still do. */
ocba_status ocba_trial_raise_to_floors(ocba_trial *trial, double *shares);

/* How one design has fared among the subjects of one level of a factor, such as "severe". */
typedef struct {
    double due; /* the sum of its probabilities before they were balanced */
    double got;
} ocba_balance;

/* The levels that a subject has, one for each factor. For each level the caller keeps a balance for
 * every design, which starts zeroed. */
typedef struct {
    ocba_balance *const *levels;
    size_t count;
} ocba_strata;

/* Assigns a subject by `draw`, from [0, 1), counts them as pending, and updates their levels'
 * balances. Fills the probabilities that the draw was made with. Fails as
 * ocba_trial_probabilities does. */
ocba_status ocba_trial_enrol(ocba_trial *trial, ocba_strata strata, double draw,
                             double *probabilities, size_t *design);
/* One of the design's subjects is pending no more, with an outcome or without. An outcome itself
 * goes to the selector, by a function that leaves pending work alone, such as ocba_set_stats. */
ocba_status ocba_trial_discharge(ocba_trial *trial, size_t design);

/* Why a design is to be closed. */
typedef struct {
    size_t design, constraint;
    double probability; /* of breaking the constraint */
} ocba_closure;

/* Whether a review now would find the design unsafe, or the trial futile. They change nothing. */
bool ocba_trial_is_unsafe(ocba_trial *trial, size_t design, ocba_closure *closure);
bool ocba_trial_is_futile(ocba_trial *trial);

/* What a review did. */
typedef struct {
    size_t look;        /* the look that was taken, from 1; or 0 */
    ocba_decision stop; /* the stop that was reached just now, or OCBA_CONTINUE */
    /* Made in the selector. The list lasts until the next review, or until designs are added. */
    const ocba_closure *closures;
    size_t closure_count;
} ocba_review;

/* Takes a look if one is due: closes unsafe designs, then checks futility, then the stop. Call it
 * after each outcome, and after every other change to the data, the designs or the settings. It
 * does nothing while a stop holds. */
ocba_status ocba_trial_review(ocba_trial *trial, ocba_review *review);
/* Lets go of a stop that holds. The next review or look may reach it again. */
void ocba_trial_resume(ocba_trial *trial);

#pragma GCC visibility pop

#ifdef __cplusplus
}
#endif

#endif
