/* Measures how often each question is answered wrongly at a budget, and how many samples it takes
 * to reach confidence 0.95. docs/evidence.md gives the results.
 *
 * Usage: [RULE=NAME] [WARD_DATA=FOLDER] question_errors [RUNS [PART-OF-A-NAME]]
 *
 * RUNS is for the wrong answers of a small problem. The stops and the large problems get fewer. */
#include "bench/ward.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CONFIDENCE 0.95
#define STOP_BUDGET 400000
#define KN_FIRST_STAGE 20

/* ---- The problems ---- */

static problem with_means(size_t k, const double *means, double sd)
{
    problem p = problem_new(k);
    for (size_t i = 0; i < k; i++)
        p.designs[i] = (problem_design){{means[i]}, {sd, 1, 1}, (double)i};
    return p;
}

static problem in_steps(size_t k, double step, double sd)
{
    problem p = problem_new(k);
    for (size_t i = 0; i < k; i++)
        p.designs[i] = (problem_design){{step * (double)i}, {sd, 1, 1}, (double)i};
    return p;
}

static problem instance_3(void)
{
    return in_steps(10, -0.5, 2);
}

static problem top_3(void)
{
    problem p = instance_3();
    p.top = 3;
    return p;
}

static problem top_10(void)
{
    problem p = in_steps(100, -0.25, 2);
    p.top = 10;
    return p;
}

static problem best_feasible(void)
{
    problem p = in_steps(10, 0.5, 2);
    for (size_t i = 0; i < p.k; i++)
        p.designs[i].means[1] = 0.4 * (double)i;
    problem_constrain(&p, 1, OCBA_AT_MOST, 2.2, 0, OCBA_NONE);
    return p;
}

static problem lowest(problem p, double bound, size_t versus)
{
    p.goal = OCBA_MIN;
    p.objective = OCBA_NONE;
    problem_constrain(&p, 0, OCBA_AT_LEAST, bound, 0, versus);
    return p;
}

static problem lowest_param(void)
{
    return lowest(in_steps(20, 0.5, 2), 4.75, OCBA_NONE);
}

static problem lowest_dose(void)
{
    return lowest(with_means(6, (double[]){0, 0.15, 0.3, 0.6, 0.7, 0.75}, 0.7), 0.45, 0);
}

static problem binary(const double *chances)
{
    problem p = with_means(5, chances, 1);
    p.types[0] = OCBA_BINARY;
    return p;
}

static problem binary_max(void)
{
    return binary((double[]){0.2, 0.3, 0.35, 0.5, 0.35});
}

static problem binary_min(void)
{
    problem p = binary((double[]){0.01, 0.02, 0.03, 0.04, 0.05});
    p.goal = OCBA_MIN;
    return p;
}

static problem cure_and_harm(void)
{
    const double harm[] = {0.05, 0.1, 0.15, 0.4, 0.5};
    problem p = binary((double[]){0.2, 0.3, 0.45, 0.5, 0.55});
    p.types[1] = OCBA_BINARY;
    for (size_t i = 0; i < p.k; i++)
        p.designs[i].means[1] = harm[i];
    problem_constrain(&p, 1, OCBA_AT_MOST, 0.3, 0, OCBA_NONE);
    return p;
}

static problem nine_rivals(void)
{
    problem p = problem_new(10);
    p.designs[0].means[0] = 0.2501;
    p.indifference = 0.25;
    return p;
}

/* The best design by its objective is just too far over the bound, and so are eight more. */
static problem just_infeasible(void)
{
    problem p = problem_new(10);
    for (size_t i = 1; i < p.k; i++)
        p.designs[i] = (problem_design){{1, 0.1251}, {1, 1}};
    p.designs[0].means[1] = -1;
    p.indifference = 0.25;
    problem_constrain(&p, 1, OCBA_AT_MOST, 0, 0.125, OCBA_NONE);
    return p;
}

/* 99 designs of one cost are just too far over the bound, and a dearer one is well under it. */
static problem equally_cheap(void)
{
    problem p = problem_new(100);
    p.objective = OCBA_NONE;
    p.goal = OCBA_MIN;
    for (size_t i = 1; i < p.k; i++)
        p.designs[i].means[0] = 0.2501;
    p.designs[0] = (problem_design){{-1}, {1}, .known = 1};
    problem_constrain(&p, 0, OCBA_AT_MOST, 0, 0.25, OCBA_NONE);
    return p;
}

static void lognormal_model(const problem *p, size_t design, ocba_random *common, ocba_random *own,
                            double *values)
{
    double z = sqrt(p->seed_correlation) * ocba_random_normal(common) +
               sqrt(1 - p->seed_correlation) * ocba_random_normal(own);
    values[0] = exp(-0.25 * (double)design + 1.5 * z);
}

static problem lognormal(void)
{
    problem p = in_steps(10, -0.25, 1); /* only the order of these means is right */
    p.model = lognormal_model;
    return p;
}

static void rare_model(const problem *p, size_t design, ocba_random *common, ocba_random *own,
                       double *values)
{
    (void)common;
    values[0] = ocba_random_uniform(own) < p->designs[design].means[0];
}

/* Yes or no, but declared as a number. */
static problem rare_events(void)
{
    problem p = problem_new(10);
    for (size_t i = 0; i < p.k; i++)
        p.designs[i].means[0] = i == 0 ? 0.04 : 0.022 - 0.002 * (double)i;
    p.model = rare_model;
    return p;
}

/* ---- Kim and Nelson's KN (2001), with common seeds ---- */

/* How far design i may trail design j before it is dropped, times the replications so far, is
 * max(0, reach[i][j] - r * indifference / 2). */
static void kn_reaches(const problem *p, const double *first_stage, double *reach)
{
    const int n0 = KN_FIRST_STAGE;
    double share = 2 * (1 - CONFIDENCE) / (double)(p->k - 1);
    double h_squared = (pow(share, -2.0 / (n0 - 1)) - 1) * (n0 - 1);
    for (size_t i = 0; i < p->k; i++) {
        for (size_t j = 0; j < p->k; j++) {
            ocba_stats differences = {0};
            for (int r = 0; r < n0; r++)
                ocba_stats_add(&differences, first_stage[i * n0 + r] - first_stage[j * n0 + r]);
            reach[i * p->k + j] = h_squared * differences.squares / (n0 - 1) / 2 / p->indifference;
        }
    }
}

static problem_outcome run_kn(const problem *p, uint64_t seed)
{
    size_t k = p->k, left = k, winner = 0;
    double first_stage[k * KN_FIRST_STAGE], reach[k * k], sums[k];
    bool alive[k];
    for (size_t i = 0; i < k; i++) {
        sums[i] = 0;
        alive[i] = true;
    }
    problem_outcome outcome = {.stopped = true};
    for (int64_t r = 1; left > 1; r++) {
        for (size_t i = 0; i < k; i++) {
            double value = 0;
            if (alive[i])
                problem_draw(p, seed, i, r, &value);
            sums[i] += p->goal == OCBA_MAX ? value : -value;
            if (r <= KN_FIRST_STAGE)
                first_stage[i * KN_FIRST_STAGE + (size_t)r - 1] = value;
        }
        outcome.samples += (int64_t)left;
        if (r == KN_FIRST_STAGE)
            kn_reaches(p, first_stage, reach);
        bool was_alive[k];
        memcpy(was_alive, alive, sizeof alive);
        for (size_t i = 0; i < k && r >= KN_FIRST_STAGE; i++) {
            for (size_t j = 0; j < k && alive[i]; j++) {
                double allowed = fmax(0, reach[i * k + j] - (double)r * p->indifference / 2);
                alive[i] = !was_alive[j] || sums[i] >= sums[j] - allowed;
                left -= !alive[i];
            }
            winner = alive[i] ? i : winner;
        }
    }
    outcome.wrong = problem_is_wrong(p, &winner, 1);
    return outcome;
}

/* ---- The table ---- */

typedef enum { SEPARATE, COMMON, KN } seeds;

typedef struct {
    const char *name;
    problem (*make)(void);
    int64_t budget;     /* at which wrong answers are counted, or 0 */
    double budget_runs; /* as a part of RUNS */
    double stop_runs;   /* likewise, or 0 */
    seeds seeds;
    double seed_correlation, output_correlation;
    problem_farm farm;
} row;

static const row ROWS[] = {
    {"top 3 of instance 3", top_3, 400, 1, 0.05},
    {"top 10 of 100", top_10, 3000, 0.04},
    {"best feasible of 10", best_feasible, 400, 1, 0.05},
    {"lowest param of 20", lowest_param, 600, 1, 0.05},
    {"lowest dose over control", lowest_dose, 300, 1, 0.05},
    {"binary max", binary_max, 400, 1, 0.05},
    {"binary min", binary_min, 2000, 0.4, 0.05},
    {"cure and harm", cure_and_harm, 300, 1, 0.05},
    {"just infeasible, outputs +0.8", just_infeasible, .stop_runs = 0.1, .output_correlation = 0.8},
    {"just infeasible, outputs -0.8", just_infeasible, .stop_runs = 0.1,
     .output_correlation = -0.8},
    {"just infeasible, 99 of one cost", equally_cheap, .stop_runs = 0.04},
    {"just infeasible, exponential", problem_long_waits, .stop_runs = 0.1},
    {"ward, separate", ward_problem, 10000, 0.02},
    {"ward, common", ward_problem, 10000, 0.02, .seeds = COMMON},
    {"instance 3, separate", instance_3, .stop_runs = 0.1},
    {"instance 3, common at 0.9", instance_3, .stop_runs = 0.1, COMMON, 0.9},
    {"instance 3, common at 0", instance_3, .stop_runs = 0.1, COMMON},
    {"stock, separate", problem_stock, 1000, 0.1},
    {"stock, common", problem_stock, 1000, 0.1, 0.05, COMMON},
    {"stock, common, 64 in flight", problem_stock, .stop_runs = 0.05, COMMON,
     .farm = {.in_flight = 64, .abandoned = 0.05}},
    {"stock, KN", problem_stock, .stop_runs = 0.05, KN},
    {"jam, separate", problem_jam, .stop_runs = 0.05},
    {"jam, common", problem_jam, .stop_runs = 0.2, COMMON},
    {"lognormal, common at 0", lognormal, 2000, 0.05, 0.03, COMMON},
    {"lognormal, common at 0.8", lognormal, 2000, 0.05, 0.03, COMMON, 0.8},
    {"rare events, common at 0", rare_events, 10000, 0.02, 0.02, COMMON},
    {"nine rivals, common at 0", nine_rivals, .stop_runs = 0.2, COMMON},
    {"nine rivals, common at 0.5", nine_rivals, .stop_runs = 0.2, COMMON, 0.5},
    {"nine rivals, common at 0.9", nine_rivals, .stop_runs = 0.2, COMMON, 0.9},
    {"nine rivals, common at 0.99", nine_rivals, .stop_runs = 0.2, COMMON, 0.99},
};

static void measure(const row *r, const problem *p, ocba_rule rule, bool stops, int runs)
{
    ocba_stats samples = {0};
    double wrong = 0, unfinished = 0;
    for (int run = 0; run < runs; run++) {
        ocba_selector *selector = problem_selector(p);
        problem_farm farm = r->farm;
        farm.budget = stops ? STOP_BUDGET : r->budget;
        ocba_set_rule(selector, rule);
        ocba_set_stop(selector, stops ? OCBA_STOP_CONFIDENCE : OCBA_STOP_NONE, CONFIDENCE);
        problem_outcome outcome = r->seeds == KN ? run_kn(p, (uint64_t)run)
                                                 : problem_run(p, selector, farm, (uint64_t)run);
        ocba_selector_free(selector);
        ocba_stats_add(&samples, (double)outcome.samples);
        wrong += outcome.wrong;
        unfinished += stops && !outcome.stopped;
    }
    double share = wrong / runs;
    printf("%-30s %-11s %5d runs, wrong %5.1f +- %3.1f%%", r->name,
           r->seeds == KN ? "KN" : ocba_rule_name(rule), runs, 100 * share,
           100 * sqrt(share * (1 - share) / runs));
    if (stops)
        printf(" after %.0f +- %.0f samples; %.0f never stopped\n",
               samples.origin + samples.sum / runs, sqrt(samples.squares) / runs, unfinished);
    else
        printf(" at %lld\n", (long long)r->budget);
    (void)fflush(stdout);
}

int main(int argc, char **argv)
{
    double runs = argc > 1 ? strtod(argv[1], NULL) : 10000;
    const char *wanted = argc > 2 ? argv[2] : "";
    ocba_rule rule = OCBA_RULE_U_PLUS;
    if (getenv("RULE") && ocba_rule_from_name(getenv("RULE"), &rule) != OCBA_OK)
        return 2;
    for (const row *r = ROWS; r < ROWS + sizeof ROWS / sizeof *ROWS; r++) {
        if (!strstr(r->name, wanted))
            continue;
        if (r->make == ward_problem && !ward_is_real())
            printf("WARD_DATA is not set, so a made-up ward stands in.\n");
        problem p = r->make();
        p.common_seeds = r->seeds != SEPARATE;
        p.seed_correlation = r->seed_correlation;
        p.output_correlation = r->output_correlation;
        if (r->budget > 0)
            measure(r, &p, rule, false, (int)ceil(runs * r->budget_runs));
        if (r->stop_runs > 0)
            measure(r, &p, rule, true, (int)ceil(runs * r->stop_runs));
        problem_free(&p);
    }
    return 0;
}
