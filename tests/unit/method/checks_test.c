/* The checks behind the warnings, and where the doubt lies. Each case plants a fault, and has a
 * twin without it. tests/simulate measures how often the checks fire. */
#include "unit/support/studies.h"
#include "unit/support/suite.h"

#include <math.h>

/* Four doses with means of 0.6, 0.7, 0.8 and 0.9, and an sd of 0.05. */
static ocba_selector *doses(int each, ocba_goal goal)
{
    ocba_selector *selector = ocba_selector_new(4, goal);
    ocba_random random = ocba_random_new(1, 0);
    for (int i = 0; i < 4 * each; i++)
        ocba_observe(selector, i % 4, 0.6 + 0.1 * (i % 4) + 0.05 * ocba_random_normal(&random));
    return selector;
}

START_TEST(a_slip_of_the_decimal_point_is_named)
{
    static const int COUNTS[] = {1, 2, 3, 10, 300};
    ocba_selector *selector = doses(COUNTS[_i], OCBA_MAX);
    ocba_observe(selector, 0, 0.62);
    ck_assert(!ocba_check_outlier(selector).found);
    ocba_observe(selector, 1, 75);
    ocba_outlier found = ocba_check_outlier(selector);
    ck_assert(found.found && found.design == 1 && found.value == 75 && found.leader_without == 3);
    ck_assert_double_eq_tol(found.others_mean, 0.7, 0.2);
    ocba_selector_free(selector);
}
END_TEST

START_TEST(a_second_slip_does_not_hide_the_first)
{
    ocba_selector *selector = doses(8, OCBA_MAX);
    ocba_observe(selector, 1, 75);
    ocba_observe(selector, 0, 61);
    ck_assert(ocba_check_outlier(selector).found);
    ocba_selector_free(selector);
}
END_TEST

START_TEST(a_slip_that_sinks_the_best_design_is_named)
{
    ocba_selector *selector = doses(8, OCBA_MIN);
    ocba_observe(selector, 0, 6.1);
    ocba_outlier found = ocba_check_outlier(selector);
    ck_assert(found.found && found.value == 6.1 && found.leader_without == 0);
    ocba_set_availability(selector, 0, OCBA_CLOSED);
    ck_assert(!ocba_check_outlier(selector).found);
    ocba_selector_free(selector);
}
END_TEST

START_TEST(a_far_value_that_moves_nothing_is_let_be)
{
    ocba_selector *selector = doses(100, OCBA_MAX);
    ocba_observe(selector, 0, -1);
    ck_assert(!ocba_check_outlier(selector).found);
    ocba_selector_free(selector);
}
END_TEST

START_TEST(a_long_tail_is_skew_and_no_outlier)
{
    ocba_selector *selector = ocba_selector_new(5, OCBA_MAX), *normal = doses(100, OCBA_MAX);
    ocba_random random = ocba_random_new(2, 0);
    for (int i = 0; i < 500; i++)
        ocba_observe(selector, i % 5, -exp(ocba_random_normal(&random)));
    ocba_skewed found = ocba_check_skewed(selector);
    ck_assert(found.found && found.skewness < -1 && !ocba_check_outlier(selector).found);
    ck_assert(!ocba_check_skewed(normal).found);
    ocba_selector_free(selector);
    ocba_selector_free(normal);
}
END_TEST

START_TEST(a_far_value_that_several_designs_share_is_no_slip)
{
    ocba_selector *selector = doses(30, OCBA_MAX);
    for (size_t design = 0; design < 3; design++)
        ocba_observe(selector, design, 40 + (double)design);
    ck_assert(!ocba_check_outlier(selector).found && ocba_check_skewed(selector).found);
    ocba_selector_free(selector);
}
END_TEST

START_TEST(a_designs_own_prior_can_conflict)
{
    static const struct {
        ocba_prior prior;
        bool conflicts;
    } CASES[] = {
        {{9, 100, 0.5, 0}, true},     /* sure and wrong, and it makes the design lead */
        {{0.61, 100, 0.5, 0}, false}, /* sure and right */
        {{-9, 100, 0.5, 0}, false},   /* wrong, but the values give the same leader */
        {{0, 0, 0.5, 0}, false},
    };
    ocba_selector *selector = doses(10, OCBA_MAX);
    ocba_set_prior(selector, 0, CASES[_i].prior);
    ocba_prior_conflict found = ocba_check_prior(selector);
    ck_assert(found.found == CASES[_i].conflicts);
    ck_assert(!found.found || (found.design == 0 && found.data_leader == 3));
    ocba_selector_free(selector);
}
END_TEST

START_TEST(a_prior_that_understates_the_variance_conflicts)
{
    ocba_selector *selector = study_of(2, (study_summary[]){{20, 0.2, 1}, {20, 0, 1}});
    for (size_t i = 0; i < 2; i++)
        ocba_set_prior(selector, i, (ocba_prior){0, 0, 1000, _i ? 10 : 1000});
    ck_assert(ocba_check_prior(selector).found == _i);
    ocba_selector_free(selector);
}
END_TEST

/* Ten results of each of two designs take 1 to 2 s. The second has `out` more, `age` s old. */
static ocba_slow_results timed(bool related, size_t out, double age)
{
    ocba_selector *selector = ocba_selector_new(2, OCBA_MAX);
    ocba_random random = ocba_random_new(3, 0);
    ocba_run runs[40];
    for (size_t i = 0; i < 20; i++) {
        double seconds = 1 + ocba_random_uniform(&random), other = ocba_random_uniform(&random);
        runs[i] = (ocba_run){i % 2, seconds, related ? seconds : other};
        ocba_observe(selector, i % 2, runs[i].value);
    }
    for (size_t i = 0; i < out; i++)
        runs[20 + i] = (ocba_run){1, age, NAN};
    ocba_slow_results result;
    ck_assert_int_eq(ocba_check_slow_results(selector, runs, 20 + out, &result), OCBA_OK);
    ck_assert_uint_eq(result.unreturned, out);
    runs[0].design = 2;
    ck_assert_int_eq(ocba_check_slow_results(selector, runs, 20, &(ocba_slow_results){0}),
                     OCBA_INVALID);
    ocba_selector_free(selector);
    return result;
}

START_TEST(slow_results_need_missing_runs_and_a_sign_that_they_differ)
{
    ocba_slow_results correlated = timed(true, 5, 2), of_another_kind = timed(false, 5, 10);
    ck_assert(correlated.found && correlated.design == 1 && correlated.correlation > 0.9);
    ck_assert(of_another_kind.found && isnan(of_another_kind.correlation));
    ck_assert(!timed(false, 5, 2).found);
    ck_assert(!timed(true, 0, 2).found);
    ck_assert(!timed(true, 5, 0.1).found); /* only just handed out */
}
END_TEST

enum { CROWD = 300 };

START_TEST(a_crowd_is_told_from_a_close_race)
{
    study_summary designs[CROWD] = {{400, 0, 1}, {400, _i ? -0.01 : -0.3, 1}};
    for (size_t i = 2; i < CROWD; i++)
        designs[i] = (study_summary){3, -2, 1};
    ocba_selector *all = study_of(CROWD, designs), *two = study_of(2, designs);
    ocba_estimate estimates[CROWD];
    ocba_verdict verdict, race;
    ocba_doubt doubt;
    ocba_assess(all, &verdict, estimates);
    ck_assert_int_eq(ocba_locate_doubt(all, estimates, &doubt, NULL, 0), OCBA_OK);
    ocba_assess(two, &race, NULL);
    ck_assert(doubt.well_sampled == 1 && doubt.barely_sampled == CROWD - 2 && verdict.pcs < 0.5);
    ck_assert_double_eq_tol(doubt.pcs_well_sampled, race.pcs, 1e-9);
    ck_assert_double_eq_tol(verdict.pcs + doubt.p_well_sampled + doubt.p_barely_sampled, 1, 1e-9);
    /* 1.645 standard errors of 0.0707, less the gap, is 0.106. */
    ck_assert(_i ? doubt.suggested_indifference == 0.2 : isnan(doubt.suggested_indifference));
    ocba_selector_free(all);
    ocba_selector_free(two);
}
END_TEST

START_TEST(the_contenders_are_the_fewest_that_hold_the_best)
{
    ocba_selector *selector = study_of(
        5,
        (study_summary[]){{50, -3, 1}, {50, -0.1, 1}, {50, 0, 1}, {50, -0.5, 1}, {50, -0.15, 1}});
    ocba_estimate estimates[6];
    ocba_verdict verdict;
    ocba_doubt doubt;
    size_t contenders[2];
    ocba_assess(selector, &verdict, estimates);
    ck_assert_int_eq(ocba_locate_doubt(selector, estimates, &doubt, contenders, 2), OCBA_OK);
    ck_assert(doubt.contenders == 3 && contenders[0] == 2 && contenders[1] == 1);
    ocba_set_indifference(selector, doubt.suggested_indifference);
    ocba_assess(selector, &verdict, estimates);
    ck_assert_double_ge(verdict.pcs, 0.95);
    ocba_add_designs(selector, 1);
    ocba_assess(selector, &verdict, estimates);
    ck_assert_int_eq(ocba_locate_doubt(selector, estimates, &doubt, NULL, 0), OCBA_UNDEFINED);
    ocba_selector_free(selector);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("checks");
    TCase *cases = tcase_create("checks");
    tcase_set_timeout(cases, 600);
    tcase_add_loop_test(cases, a_slip_of_the_decimal_point_is_named, 0, 5);
    tcase_add_test(cases, a_second_slip_does_not_hide_the_first);
    tcase_add_test(cases, a_slip_that_sinks_the_best_design_is_named);
    tcase_add_test(cases, a_far_value_that_moves_nothing_is_let_be);
    tcase_add_test(cases, a_long_tail_is_skew_and_no_outlier);
    tcase_add_test(cases, a_far_value_that_several_designs_share_is_no_slip);
    tcase_add_loop_test(cases, a_designs_own_prior_can_conflict, 0, 4);
    tcase_add_loop_test(cases, a_prior_that_understates_the_variance_conflicts, 0, 2);
    tcase_add_test(cases, slow_results_need_missing_runs_and_a_sign_that_they_differ);
    tcase_add_loop_test(cases, a_crowd_is_told_from_a_close_race, 0, 2);
    tcase_add_test(cases, the_contenders_are_the_fewest_that_hold_the_best);
    suite_add_tcase(suite, cases);
    return suite;
}
