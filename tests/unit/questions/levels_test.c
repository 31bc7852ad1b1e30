/* Whole studies: the stops keep their level on the hardest truths, the rule beats equal shares, and
 * the forecast is near what a study takes. tests/bench/question_errors.c measures the same with
 * many more runs. */
#include "unit/support/problems.h"
#include "unit/support/suite.h"

#include <math.h>

#define LEVEL 0.95
#define RUNS 150
#define BUDGET 200000

typedef struct {
    double wrong, samples; /* means over the runs */
} totals;

static totals run_many(const problem *p, ocba_rule rule, ocba_stop stop, problem_farm farm,
                       int runs)
{
    totals sum = {0};
    for (int run = 0; run < runs; run++) {
        ocba_selector *selector = problem_selector(p);
        ocba_set_rule(selector, rule);
        ocba_set_stop(selector, stop, LEVEL);
        problem_outcome outcome = problem_run(p, selector, farm, (uint64_t)run);
        ck_assert(outcome.stopped == (stop != OCBA_STOP_NONE));
        sum.wrong += outcome.wrong / (double)runs;
        sum.samples += (double)outcome.samples / runs;
        ocba_selector_free(selector);
    }
    return sum;
}

static totals to_confidence(const problem *p, int runs)
{
    return run_many(p, OCBA_RULE_U_PLUS, OCBA_STOP_CONFIDENCE, (problem_farm){BUDGET}, runs);
}

/* A stop that is wrong in just 5% of runs passes by two and a half standard errors. */
static double most_wrong(int runs)
{
    return 1 - LEVEL + 2.5 * sqrt(LEVEL * (1 - LEVEL) / runs);
}

static void assert_keeps_level_over(problem p, int runs)
{
    ck_assert_double_le(to_confidence(&p, runs).wrong, most_wrong(runs));
    problem_free(&p);
}

static void assert_keeps_level(problem p)
{
    assert_keeps_level_over(p, RUNS);
}

/* The first `top` designs are just more than the indifference ahead of the rest. */
static problem just_ahead(size_t k, size_t top)
{
    problem p = problem_new(k);
    p.top = top;
    p.indifference = 0.5;
    for (size_t i = 0; i < top; i++)
        p.designs[i].means[0] = 0.5001;
    return p;
}

START_TEST(a_top_keeps_the_level)
{
    assert_keeps_level(just_ahead(8, 3));
}
END_TEST

/* Each rival is just too far over the bound, or the best design just enough under it. */
START_TEST(constraints_keep_the_level_with_correlated_outputs)
{
    bool rivals_infeasible = _i < 2;
    problem p = rivals_infeasible ? problem_new(6) : just_ahead(6, 1);
    p.indifference = 0.5;
    p.output_correlation = _i % 2 ? 0.8 : -0.8;
    for (size_t i = 0; i < p.k; i++) {
        p.designs[i].means[0] += rivals_infeasible && i > 0;
        p.designs[i].means[1] = rivals_infeasible && i > 0 ? 0.2501 : -0.2501;
    }
    problem_constrain(&p, 1, OCBA_AT_MOST, 0, 0.25, OCBA_NONE);
    assert_keeps_level(p);
}
END_TEST

/* All cost the same, so whichever first looks feasible ends the study, and only one is. */
START_TEST(the_luckiest_of_many_does_not_pass_for_feasible)
{
    problem p = problem_new(30);
    p.objective = OCBA_NONE;
    p.goal = OCBA_MIN;
    for (size_t i = 1; i < p.k; i++)
        p.designs[i].means[0] = 0.5001;
    p.designs[0] = (problem_design){{-2}, {1}, .known = 1};
    problem_constrain(&p, 0, OCBA_AT_MOST, 0, 0.5, OCBA_NONE);
    assert_keeps_level(p);
}
END_TEST

/* The one design is just far enough inside every bound, so it is wrong to select none. */
START_TEST(a_design_is_not_ruled_out_by_one_of_many_bounds)
{
    enum { BOUNDS = OCBA_MAX_CONSTRAINTS };
    ocba_constraint constraints[BOUNDS];
    for (size_t j = 0; j < BOUNDS; j++)
        constraints[j] = (ocba_constraint){j, OCBA_AT_LEAST, -0.1001, 0.1, OCBA_NONE};
    ocba_question question = {BOUNDS, NULL, OCBA_NONE, BOUNDS, constraints, 1, false};
    double wrong = 0;
    for (int run = 0; run < RUNS; run++) {
        ocba_random random = ocba_random_new(1, (uint64_t)run);
        ocba_selector *selector = ocba_selector_new(1, OCBA_MAX);
        ck_assert_int_eq(ocba_set_question(selector, &question), OCBA_OK);
        ocba_set_stop(selector, OCBA_STOP_CONFIDENCE, LEVEL);
        while (!ocba_stop_met(selector)) {
            double values[BOUNDS];
            for (size_t j = 0; j < BOUNDS; j++)
                values[j] = ocba_random_normal(&random);
            ocba_record(selector, (ocba_observation){0, values});
        }
        wrong += ocba_leader(selector) == OCBA_NONE;
        ocba_selector_free(selector);
    }
    ck_assert_double_le(wrong / RUNS, most_wrong(RUNS));
}
END_TEST

START_TEST(a_long_tail_that_points_at_the_bound_keeps_the_level)
{
    assert_keeps_level_over(problem_long_waits(), 4 * RUNS);
}
END_TEST

/* No run ever fails, so it would be wrong to conclude that every design fails too often. */
START_TEST(no_stop_rests_on_the_prior_of_a_binary_output)
{
    problem p = problem_new(2);
    p.types[1] = OCBA_BINARY;
    problem_constrain(&p, 1, OCBA_AT_MOST, 1e-9, 0, OCBA_NONE);
    ocba_selector *selector = problem_selector(&p);
    ocba_set_stop(selector, _i ? OCBA_STOP_PCS : OCBA_STOP_CONFIDENCE, LEVEL);
    ck_assert(!problem_run(&p, selector, (problem_farm){200}, 1).stopped);
    ocba_selector_free(selector);
    problem_free(&p);
}
END_TEST

static void record_zeros(ocba_selector *selector, size_t design, int count)
{
    const double zeros[PROBLEM_OUTPUTS] = {0};
    for (int i = 0; i < count; i++)
        ck_assert_int_eq(ocba_record(selector, (ocba_observation){design, zeros}), OCBA_OK);
}

static void assert_waits_for_values(ocba_selector *selector, size_t designs)
{
    ocba_verdict verdict;
    ck_assert_int_eq(ocba_assess(selector, &verdict, NULL), OCBA_OK);
    ck_assert(isnan(verdict.pcs) && isnan(verdict.log10_pfs));
    ck_assert_uint_eq(verdict.undefined, designs);
    ocba_set_stop(selector, OCBA_STOP_PCS, 0.9);
    ck_assert(!ocba_stop_met(selector) && isnan(ocba_samples_to_stop(selector, NULL)));
}

START_TEST(a_pcs_that_rests_on_the_prior_is_withheld)
{
    problem p = problem_new(2);
    p.objective = OCBA_NONE;
    p.types[0] = p.types[1] = OCBA_BINARY;
    problem_constrain(&p, 0, OCBA_AT_MOST, 1e-4, 0, OCBA_NONE);
    problem_constrain(&p, 1, OCBA_AT_MOST, 0.25, 0, OCBA_NONE);
    ocba_selector *selector = problem_selector(&p);
    record_zeros(selector, 0, 3);
    record_zeros(selector, 1, 2);
    /* One in three is over the second bound, but far too weakly to account for the PCS. */
    ocba_record(selector, (ocba_observation){1, (double[]){0, 1}});
    assert_waits_for_values(selector, 2);

    for (size_t design = 0; design < p.k; design++)
        ocba_record(selector, (ocba_observation){design, (double[]){1, 0}});
    ocba_verdict verdict;
    ocba_assess(selector, &verdict, NULL);
    ck_assert(verdict.leader == OCBA_NONE && verdict.pcs > 0.99 && ocba_stop_met(selector));
    ocba_selector_free(selector);
    problem_free(&p);
}
END_TEST

/* The prior gives the design with fewer values the higher chance, and is 98% sure of it. */
START_TEST(neither_of_two_runs_of_zeros_wins)
{
    problem p = problem_new(2);
    p.types[0] = OCBA_BINARY;
    p.goal = _i;
    ocba_selector *selector = problem_selector(&p);
    record_zeros(selector, 0, 3);
    record_zeros(selector, 1, 5000);
    assert_waits_for_values(selector, 1);
    ocba_selector_free(selector);
    problem_free(&p);
}
END_TEST

/* If two designs differed in 2% of replications, one study in five would see 80 that agree. */
START_TEST(paired_binary_values_that_agree_do_not_soon_prove_a_small_difference)
{
    problem p = problem_new(2);
    p.types[0] = OCBA_BINARY;
    p.common_seeds = true;
    p.indifference = 0.02;
    ocba_selector *selector = problem_selector(&p);
    ck_assert_int_eq(ocba_set_stop(selector, OCBA_STOP_PROVEN, LEVEL), OCBA_UNSUPPORTED);
    ocba_set_stop(selector, OCBA_STOP_CONFIDENCE, LEVEL);
    for (int64_t replication = 0; replication < 400; replication++) {
        double value = replication % 30 == 0;
        for (size_t design = 0; design < p.k; design++)
            ocba_record(selector, (ocba_observation){design, &value, replication});
        ck_assert(replication > 80 || !ocba_stop_met(selector));
    }
    ck_assert(ocba_stop_met(selector));
    ocba_selector_free(selector);
    problem_free(&p);
}
END_TEST

START_TEST(binary_doses_against_a_control_keep_the_level)
{
    problem p = problem_new(4);
    const double chances[] = {0.2, 0.2999, 0.2999, 0.5001};
    for (size_t i = 0; i < p.k; i++)
        p.designs[i] = (problem_design){{chances[i]}, .known = (double)i};
    p.types[0] = OCBA_BINARY;
    p.goal = OCBA_MIN;
    p.objective = OCBA_NONE;
    problem_constrain(&p, 0, OCBA_AT_LEAST, 0.2, 0.1, 0);
    assert_keeps_level(p);
}
END_TEST

START_TEST(common_seeds_keep_the_level)
{
    const double correlations[] = {0, 0.5, 0.9, 0.99};
    problem p = just_ahead(10, 1);
    p.common_seeds = true;
    p.seed_correlation = correlations[_i];
    assert_keeps_level(p);
}
END_TEST

START_TEST(a_rare_jam_does_not_fool_common_seeds)
{
    assert_keeps_level(problem_jam());
}
END_TEST

START_TEST(the_proven_stop_comes_later_and_is_right)
{
    problem p = just_ahead(4, 2);
    p.common_seeds = _i == 1;
    p.types[1] = OCBA_BINARY;
    for (size_t i = 0; i < p.k; i++)
        p.designs[i].means[1] = 0.1;
    problem_constrain(&p, 1, OCBA_AT_MOST, 0.3, 0, OCBA_NONE);
    totals proven = run_many(&p, OCBA_RULE_U, OCBA_STOP_PROVEN, (problem_farm){BUDGET}, 20);
    ck_assert_double_le(proven.wrong, 1 - LEVEL);
    ck_assert_double_gt(proven.samples, to_confidence(&p, 20).samples);
    problem_free(&p);
}
END_TEST

static problem in_steps(void)
{
    problem p = problem_new(10);
    for (size_t i = 0; i < p.k; i++)
        p.designs[i] = (problem_design){{0.5 * (double)i, 0.4 * (double)i}, {1, 0.5}};
    return p;
}

START_TEST(every_rule_needs_far_fewer_values_than_equal_shares)
{
    problem p = in_steps();
    problem_constrain(&p, 1, OCBA_AT_MOST, 2.2, 0, OCBA_NONE);
    problem_farm farm = {BUDGET, .in_flight = 8};
    double equal = run_many(&p, OCBA_RULE_EQUAL, OCBA_STOP_CONFIDENCE, farm, 30).samples;
    for (ocba_rule rule = OCBA_RULE_U; rule <= OCBA_RULE_K; rule++)
        ck_assert_double_lt(run_many(&p, rule, OCBA_STOP_CONFIDENCE, farm, 30).samples, equal / 2);
    problem_free(&p);
}
END_TEST

START_TEST(common_seeds_save_samples_on_a_farm_that_loses_some)
{
    problem p = problem_stock();
    p.indifference = 1;
    double alone = to_confidence(&p, 20).samples;
    problem_farm farm = {BUDGET, .in_flight = 64, .abandoned = 0.05};
    ck_assert_double_lt(run_many(&p, OCBA_RULE_U_PLUS, OCBA_STOP_CONFIDENCE, farm, 20).samples,
                        1.5 * alone);
    p.common_seeds = false;
    ck_assert_double_gt(to_confidence(&p, 3).samples, 4 * alone);
    problem_free(&p);
}
END_TEST

static void set_first_aside_at_four_values(ocba_selector *selector, void *context)
{
    (void)context;
    if (ocba_get_stats(selector, 0).n == 4)
        ocba_set_availability(selector, 0, OCBA_SET_ASIDE);
}

/* The first design is selected, or is the control. No number of values can settle a comparison
 * with it, but they can settle the race among the rest. */
START_TEST(a_design_that_gets_no_more_values_does_not_stall_the_rule)
{
    problem p = problem_new(10);
    p.common_seeds = true;
    p.seed_correlation = 0.5;
    for (size_t i = 1; i < p.k; i++)
        p.designs[i] = (problem_design){{-0.15 * (double)i, 1}, {1, 1}};
    if (_i == 0) {
        p.top = 3;
        p.designs[0].means[0] = 1;
    } else {
        problem_constrain(&p, 1, OCBA_AT_LEAST, 0, 0, 0);
    }
    /* Equal shares are wrong in 6 to 7% of runs, and a rule that stalls in 30%. */
    problem_farm farm = {1000, .watch = set_first_aside_at_four_values};
    ck_assert_double_le(run_many(&p, OCBA_RULE_U_PLUS, OCBA_STOP_NONE, farm, 100).wrong,
                        most_wrong(100));
    problem_free(&p);
}
END_TEST

START_TEST(a_control_closed_without_values_leaves_equal_shares)
{
    problem p = problem_new(4);
    problem_constrain(&p, 0, OCBA_AT_LEAST, 0.5, 0, 0);
    ocba_selector *selector = problem_selector(&p);
    ocba_set_availability(selector, 0, OCBA_CLOSED);
    problem_run(&p, selector, (problem_farm){90}, 1);
    for (size_t design = 1; design < p.k; design++)
        ck_assert_int_eq(ocba_get_stats(selector, design).n, 30);
    ocba_selector_free(selector);
    problem_free(&p);
}
END_TEST

/* Values alternate about their means, so the estimates stay true as the forecast assumes. */
START_TEST(the_forecast_is_near_what_a_study_takes)
{
    problem p = in_steps();
    p.top = 2;
    p.common_seeds = _i >= 3;
    problem_constrain(&p, 1, OCBA_AT_MOST, 2.1, 0, OCBA_NONE);
    ocba_selector *selector = problem_selector(&p);
    ocba_set_stop(selector, OCBA_STOP_PCS + _i % 3, 0.999);
    double forecast = NAN, taken = 0;
    for (; !ocba_stop_met(selector); taken++) {
        size_t design = taken < 80 ? (size_t)taken % p.k : ocba_next(selector).design;
        int64_t n = ocba_get_stats(selector, design).n;
        double side = (n >> design % 3) % 2 ? 1 : -1;
        const problem_design *truth = &p.designs[design];
        double values[] = {truth->means[0] + 2 * side, truth->means[1] + side / 2};
        ocba_record(selector, (ocba_observation){design, values, n});
        if (taken == 79) {
            ocba_verdict verdict;
            ocba_estimate estimates[10];
            ocba_assess(selector, &verdict, estimates);
            forecast = 80 + ocba_samples_to_stop(selector, estimates);
        }
    }
    ck_assert_double_eq_tol(forecast / taken, 1, 0.3);
    ocba_selector_free(selector);
    problem_free(&p);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("levels");
    TCase *tests = tcase_create("levels");
    tcase_add_test(tests, a_top_keeps_the_level);
    tcase_add_loop_test(tests, constraints_keep_the_level_with_correlated_outputs, 0, 4);
    tcase_add_test(tests, the_luckiest_of_many_does_not_pass_for_feasible);
    tcase_add_test(tests, a_design_is_not_ruled_out_by_one_of_many_bounds);
    tcase_add_test(tests, a_long_tail_that_points_at_the_bound_keeps_the_level);
    tcase_add_loop_test(tests, no_stop_rests_on_the_prior_of_a_binary_output, 0, 2);
    tcase_add_test(tests, a_pcs_that_rests_on_the_prior_is_withheld);
    tcase_add_loop_test(tests, neither_of_two_runs_of_zeros_wins, OCBA_MAX, OCBA_MIN + 1);
    tcase_add_test(tests, paired_binary_values_that_agree_do_not_soon_prove_a_small_difference);
    tcase_add_test(tests, binary_doses_against_a_control_keep_the_level);
    tcase_add_loop_test(tests, common_seeds_keep_the_level, 0, 4);
    tcase_add_test(tests, a_rare_jam_does_not_fool_common_seeds);
    tcase_add_loop_test(tests, the_proven_stop_comes_later_and_is_right, 0, 2);
    tcase_add_test(tests, every_rule_needs_far_fewer_values_than_equal_shares);
    tcase_add_test(tests, common_seeds_save_samples_on_a_farm_that_loses_some);
    tcase_add_loop_test(tests, a_design_that_gets_no_more_values_does_not_stall_the_rule, 0, 2);
    tcase_add_test(tests, a_control_closed_without_values_leaves_equal_shares);
    tcase_add_loop_test(tests, the_forecast_is_near_what_a_study_takes, 0, 6);
    suite_add_tcase(suite, tests);
    return suite;
}
