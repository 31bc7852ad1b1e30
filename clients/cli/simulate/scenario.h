/* What to simulate: a truth, and the settings of the study that is run against it. */
#ifndef CLI_SIMULATE_SCENARIO_H
#define CLI_SIMULATE_SCENARIO_H

#include "cli/args/command.h"
#include "cli/simulate/farm/baselines.h"
#include "cli/simulate/farm/run_times.h"
#include "cli/simulate/trial/options.h"
#include "cli/simulate/truth/answer.h"
#include "common/spec/selector.h"

enum {
    CURVE_STEPS = 20,
    MAX_POINTS = CURVE_STEPS + 1,
    MAX_RULES = OCBA_RULE_EQUAL + BASELINE_KINDS
};

/* One of the library's rules, or a baseline. */
struct strategy {
    const char *name;
    ocba_rule rule;
    enum baseline_kind baseline;
    double *oracle_shares; /* NULL unless it is the oracle */
};

struct scenario {
    struct truth truth;
    struct true_answer answer;

    struct strategy strategies[MAX_RULES];
    size_t strategy_count;

    struct settings settings; /* but for the rule and the seed, which each run has its own of */
    struct design_list designs;
    struct correlated_prior correlated; /* if the settings say that there is one */
    struct trial_options trial;

    int64_t in_flight;
    double dropout;
    struct run_times times;

    /* The rising sample counts at which each run is judged. The last is the budget. */
    int64_t points[MAX_POINTS];
    size_t point_count;

    uint64_t seed;
    int64_t reps;
    int64_t posterior_reps; /* how many of the first runs also pay for a posterior PFS */
};

extern const struct flag SCENARIO_FLAGS[];

/* Gives an exit status, having said why if it is not 0. Free the scenario either way. */
int scenario_from_flags(const struct arguments *arguments, struct scenario *scenario);
/* Has each run judged on the way to the budget too. */
void scenario_add_curve(struct scenario *scenario);
/* The settings in one line, for the caller to free. */
char *scenario_describe(const struct scenario *scenario);
void scenario_free(struct scenario *scenario);

#endif
