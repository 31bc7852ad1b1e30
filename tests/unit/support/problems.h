/* Problems with a known truth, for any question, and a farm that runs a study on one. */
#ifndef UNIT_SUPPORT_PROBLEMS_H
#define UNIT_SUPPORT_PROBLEMS_H

#include "ocba.h"

#define PROBLEM_OUTPUTS 3

typedef struct problem problem;

/* Fills one value for each output. `own` is this run's random numbers, and `common` is the same for
 * every design that shares the seed. */
typedef void problem_model(const problem *p, size_t design, ocba_random *common, ocba_random *own,
                           double *values);

typedef struct {
    double means[PROBLEM_OUTPUTS], sds[PROBLEM_OUTPUTS];
    double known; /* its objective, where that is known */
} problem_design;

struct problem {
    size_t k;
    ocba_goal goal;
    double indifference;
    size_t output_count, objective, constraint_count, top;
    ocba_output_type types[PROBLEM_OUTPUTS];
    ocba_constraint constraints[4];
    bool common_seeds;
    problem_design *designs;

    /* NULL for normal numbers, and for binary outputs that are a normal past a threshold. */
    problem_model *model;
    double output_correlation; /* of each later output with the first */
    double seed_correlation;   /* of two designs' values on one seed */
    const void *data;          /* for the model */
};

/* One output with mean 0 and sd 1, the goal max and a top of 1. */
problem problem_new(size_t k);
void problem_free(problem *p);
void problem_constrain(problem *p, size_t output, ocba_side side, double bound, double tolerance,
                       size_t versus);
ocba_question problem_question(const problem *p);
/* Under ocba-u-plus, with no stop. */
ocba_selector *problem_selector(const problem *p);
/* The same seed, design and replication always give the same values. */
void problem_draw(const problem *p, uint64_t seed, size_t design, int64_t replication,
                  double *values);
/* Whether a threat to this answer is true of the designs' means. */
bool problem_is_wrong(const problem *p, const size_t *selected, size_t count);

typedef struct {
    int64_t budget;
    size_t in_flight; /* 0 counts as 1; results come back in a random order */
    double abandoned; /* the chance that a replication never does */
    /* NULL, or called before each pick. */
    void (*watch)(ocba_selector *selector, void *context);
    void *context;
} problem_farm;

typedef struct {
    int64_t samples; /* observed, and still running at the end */
    bool stopped, wrong;
} problem_outcome;

/* Runs until the selector's stop is met or the budget is spent. The selector must be new. */
problem_outcome problem_run(const problem *p, ocba_selector *selector, problem_farm farm,
                            uint64_t seed);

/* ---- Problems that several programs use ---- */

/* Twenty (s, S) policies of a stock, over 30 days; the lowest mean daily cost wins. */
problem problem_stock(void);
/* Five designs that share nearly all their noise. The second is a little better than the first in
 * most replications, and jams in one of twenty, which makes it worse. */
problem problem_jam(void);
/* The cheapest design with a short enough mean wait, where waits are exponential and the two
 * cheapest are just too far over the bound. */
problem problem_long_waits(void);
/* Any mixture of types, constraints, controls, goals and tops, for at least four designs. Means lie
 * between 0 and 1. */
problem problem_at_random(size_t k, bool common_seeds, uint64_t seed);

#endif
