/* Setting a question, giving it data, and reading its answer. */
#include "unit/support/problems.h"
#include "unit/support/suite.h"

#include <math.h>

enum { WAIT, BEDS, NOTE };

/* The lowest wait with at least 80 beds filled. A third, binary output bears on nothing. */
static ocba_selector *ward(size_t k, size_t top)
{
    static const ocba_output_type types[] = {OCBA_NUMBER, OCBA_NUMBER, OCBA_BINARY};
    ocba_constraint filled = {BEDS, OCBA_AT_LEAST, 80, 0, OCBA_NONE};
    ocba_selector *selector = ocba_selector_new(k, OCBA_MIN);
    ocba_set_revision(selector, OCBA_REVISION);
    ck_assert_int_eq(ocba_set_question(selector, &(ocba_question){3, types, WAIT, 1, &filled, top}),
                     OCBA_OK);
    return selector;
}

static ocba_status record(ocba_selector *selector, size_t design, double wait, double beds,
                          double note)
{
    return ocba_record(selector, (ocba_observation){design, (double[]){wait, beds, note}});
}

/* Ten results with these means, and sds near 0.1 and 1. */
static void give(ocba_selector *selector, size_t design, double wait, double beds)
{
    for (int i = 0; i < 10; i++) {
        double z = (i - 4.5) / 3;
        ck_assert_int_eq(record(selector, design, wait + z / 10, beds + z, NAN), OCBA_OK);
    }
}

static double pcs_of(ocba_selector *selector)
{
    ocba_verdict verdict;
    ck_assert_int_eq(ocba_assess(selector, &verdict, NULL), OCBA_OK);
    ck_assert_uint_eq(verdict.leader, ocba_leader(selector));
    return verdict.pcs;
}

START_TEST(the_answer_holds_only_designs_that_meet_the_constraints)
{
    ocba_selector *selector = ward(4, 3);
    size_t selected[3];
    give(selector, 0, 1, 70);
    give(selector, 1, 3, 85);
    give(selector, 2, 2, 85);
    ck_assert(isnan(pcs_of(selector)));
    give(selector, 3, 4, 75);
    ck_assert_uint_eq(ocba_selected(selector, selected, 3), 2);
    ck_assert(selected[0] == 2 && selected[1] == 1);
    ck_assert_double_gt(pcs_of(selector), 0.999);

    ocba_set_availability(selector, 1, OCBA_CLOSED);
    ocba_set_availability(selector, 2, OCBA_CLOSED);
    ck_assert_uint_eq(ocba_selected(selector, NULL, 0), 0);
    ck_assert_double_gt(pcs_of(selector), 0.999);
    ocba_set_stop(selector, OCBA_STOP_CONFIDENCE, 0.95);
    ck_assert(ocba_stop_met(selector));

    ck_assert_int_eq(ocba_add_designs(selector, 20), OCBA_OK);
    ck_assert(!ocba_stop_met(selector));
    give(selector, 23, 9, 90);
    ck_assert_uint_eq(ocba_leader(selector), 23);
    ck_assert_double_eq_tol(ocba_estimate_output(selector, 3, BEDS).mean, 75, 1e-12);
    ocba_selector_free(selector);
}
END_TEST

START_TEST(a_bad_result_changes_nothing)
{
    ocba_selector *selector = ward(2, 1);
    ocba_set_pending(selector, 0, 1);
    ck_assert_int_eq(record(selector, 0, NAN, 80, 1), OCBA_INVALID);
    ck_assert_int_eq(record(selector, 0, 1, NAN, 1), OCBA_INVALID);
    ck_assert_int_eq(record(selector, 0, 1, INFINITY, 1), OCBA_INVALID);
    ck_assert_int_eq(record(selector, 0, 1, 80, 2), OCBA_INVALID);
    ck_assert_int_eq(record(selector, 2, 1, 80, 1), OCBA_INVALID);
    ck_assert_int_eq(ocba_observe(selector, 0, 1), OCBA_INVALID);
    ocba_sums sums[3] = {0};
    ocba_sums_add(&sums[WAIT], 1);
    ck_assert_int_eq(ocba_set_output_sums(selector, 0, sums), OCBA_INVALID);
    ocba_sums_add(&sums[BEDS], 1);
    ocba_sums_add(&sums[NOTE], 1.5);
    ck_assert_int_eq(ocba_set_output_sums(selector, 0, sums), OCBA_INVALID);
    for (size_t output = 0; output < 3; output++)
        ck_assert_int_eq(ocba_get_output_sums(selector, 0, output).stats.n, 0);
    ck_assert_int_eq(ocba_get_pending(selector, 0), 1);

    ck_assert_int_eq(record(selector, 0, 1, 80, NAN), OCBA_OK);
    ck_assert_int_eq(ocba_get_pending(selector, 0), 0);
    ck_assert_int_eq(ocba_estimate_output(selector, 0, BEDS).n, 1);
    ck_assert(isnan(ocba_estimate_output(selector, 0, NOTE).mean));
    ocba_selector_free(selector);
}
END_TEST

START_TEST(what_cannot_be_combined_is_refused_in_either_order)
{
    ocba_correlated_prior prior = {(double[]){0, 0, 0}, (double[]){1, 0, 0, 0, 1, 0, 0, 0, 1}, 2,
                                   1};
    ocba_question top = OCBA_PLAIN_QUESTION, paired = OCBA_PLAIN_QUESTION;
    top.top = 2;
    paired.common_seeds = true;
    ocba_selector *selector = ocba_selector_new(3, OCBA_MAX);
    ocba_set_rule(selector, OCBA_RULE_EI);
    ck_assert_int_eq(ocba_set_question(selector, &top), OCBA_UNSUPPORTED);
    ocba_set_rule(selector, OCBA_RULE_U);
    ck_assert_int_eq(ocba_set_question(selector, &paired), OCBA_OK);
    ck_assert_int_eq(ocba_set_rule(selector, OCBA_RULE_EI), OCBA_UNSUPPORTED);
    ck_assert_int_eq(ocba_set_correlated_prior(selector, &prior), OCBA_UNSUPPORTED);
    ck_assert_int_eq(ocba_set_prior(selector, 0, (ocba_prior){0, 1, 2, 1}), OCBA_UNSUPPORTED);
    ck_assert_int_eq(ocba_observe(selector, 0, 1), OCBA_UNSUPPORTED);
    ck_assert_int_eq(ocba_set_stats(selector, 0, (ocba_stats){0}), OCBA_UNSUPPORTED);
    ck_assert_int_eq(ocba_set_question(selector, &OCBA_PLAIN_QUESTION), OCBA_OK);
    ck_assert_int_eq(ocba_set_correlated_prior(selector, &prior), OCBA_OK);
    ck_assert_int_eq(ocba_set_question(selector, &top), OCBA_UNSUPPORTED);
    ck_assert_int_eq(ocba_set_question(selector, &(ocba_question){1, NULL, OCBA_NONE, .top = 1}),
                     OCBA_INVALID);
    ocba_selector_free(selector);
}
END_TEST

START_TEST(a_bound_may_move_once_there_are_data)
{
    ocba_selector *selector = ward(2, 1);
    give(selector, 0, 1, 70);
    give(selector, 1, 3, 85);
    ocba_question question = ocba_get_question(selector);
    ocba_constraint lower = {BEDS, OCBA_AT_LEAST, 65, 0, OCBA_NONE};
    question.constraints = &lower;
    ck_assert_int_eq(ocba_set_question(selector, &question), OCBA_OK);
    ck_assert_uint_eq(ocba_leader(selector), 0);
    question.objective = BEDS;
    ck_assert_int_eq(ocba_set_question(selector, &question), OCBA_INVALID);
    ocba_selector_free(selector);
}
END_TEST

/* Outputs that bear on nothing leave the paper's question, and its picks, as they are. */
START_TEST(further_outputs_change_no_pick)
{
    problem one = problem_new(6), two = problem_new(6);
    two.output_count = 2;
    two.objective = 1;
    ocba_selector *plain = problem_selector(&one), *wider = problem_selector(&two);
    ocba_random random = ocba_random_new(1, 0);
    for (int step = 0; step < 300; step++) {
        size_t design = ocba_next(plain).design;
        ck_assert_uint_eq(ocba_next(wider).design, design);
        double value = 0.2 * (double)design + ocba_random_normal(&random);
        ocba_observe(plain, design, value);
        ocba_record(wider, (ocba_observation){design, (double[]){step % 2 ? step : NAN, value}});
    }
    ck_assert(pcs_of(plain) == pcs_of(wider));
    ocba_selector_free(plain);
    ocba_selector_free(wider);
    problem_free(&one);
    problem_free(&two);
}
END_TEST

START_TEST(of_equal_costs_the_surer_design_is_selected)
{
    problem p = problem_new(3);
    p.goal = OCBA_MIN;
    p.objective = OCBA_NONE;
    p.designs[2].known = 1;
    problem_constrain(&p, 0, OCBA_AT_LEAST, 0, 0, OCBA_NONE);
    ocba_selector *selector = problem_selector(&p);
    const double means[] = {0.01, 5, 9};
    for (size_t i = 0; i < 3; i++) {
        ocba_stats stats = {0};
        ocba_stats_add_summary(&stats, 20, means[i], 1);
        ck_assert_int_eq(ocba_set_stats(selector, i, stats), OCBA_OK);
    }
    ck_assert_uint_eq(ocba_leader(selector), 1);
    ck_assert_double_gt(pcs_of(selector), 0.9999);
    ocba_selector_free(selector);
    problem_free(&p);
}
END_TEST

START_TEST(no_stop_rests_on_an_output_that_has_never_varied)
{
    ocba_selector *selector = ward(2, 1);
    for (int i = 0; i < 200; i++)
        record(selector, i % 2, i % 2 + 0.01 * (i % 7), 90, NAN);
    for (ocba_stop stop = OCBA_STOP_PCS; stop <= OCBA_STOP_PROVEN; stop++) {
        ocba_set_stop(selector, stop, 0.9);
        ck_assert(!ocba_stop_met(selector));
    }
    record(selector, 0, 0, 91, NAN);
    ck_assert(ocba_stop_met(selector));
    ocba_selector_free(selector);
}
END_TEST

START_TEST(an_outlier_counts_only_where_it_moves_the_answer)
{
    ocba_selector *selector = ward(4, 1);
    const double waits[] = {1, 2, 3, 0.5}, beds[] = {78, 85, 78, 60};
    for (size_t i = 0; i < 4; i++)
        give(selector, i, waits[i], beds[i]);
    record(selector, 3, -50, 60, NAN); /* far from feasible */
    record(selector, 2, 3, 780, NAN);  /* feasible now, but behind */
    ck_assert(!ocba_check_outlier(selector).found);
    record(selector, 0, 1, 780, NAN);
    ck_assert_uint_eq(ocba_leader(selector), 0);
    ocba_outlier outlier = ocba_check_outlier(selector);
    ck_assert(outlier.found && outlier.design == 0 && outlier.output == BEDS);
    ocba_selector_free(selector);
}
END_TEST

START_TEST(skew_is_seen_in_a_constrained_output)
{
    ocba_selector *selector = ward(4, 1);
    ocba_random random = ocba_random_new(1, 0);
    for (size_t i = 0; i < 400; i++)
        record(selector, i % 4, ocba_random_normal(&random), exp(ocba_random_normal(&random)), NAN);
    ocba_skewed skewed = ocba_check_skewed(selector);
    ck_assert(skewed.found && skewed.guarded && skewed.output == BEDS);
    ocba_selector_free(selector);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("asking");
    TCase *tests = tcase_create("asking");
    tcase_add_test(tests, the_answer_holds_only_designs_that_meet_the_constraints);
    tcase_add_test(tests, a_bad_result_changes_nothing);
    tcase_add_test(tests, what_cannot_be_combined_is_refused_in_either_order);
    tcase_add_test(tests, a_bound_may_move_once_there_are_data);
    tcase_add_test(tests, further_outputs_change_no_pick);
    tcase_add_test(tests, of_equal_costs_the_surer_design_is_selected);
    tcase_add_test(tests, no_stop_rests_on_an_output_that_has_never_varied);
    tcase_add_test(tests, an_outlier_counts_only_where_it_moves_the_answer);
    tcase_add_test(tests, skew_is_seen_in_a_constrained_output);
    suite_add_tcase(suite, tests);
    return suite;
}
