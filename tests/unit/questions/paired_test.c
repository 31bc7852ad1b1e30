/* Common seeds: what is compared, what is kept, and what is said of the pairing. */
#include "math/student.h"
#include "unit/support/problems.h"
#include "unit/support/suite.h"

#include <math.h>

static ocba_selector *paired(size_t k, size_t output_count)
{
    ocba_selector *selector = ocba_selector_new(k, OCBA_MAX);
    ocba_question question = {output_count, .top = 1, .common_seeds = true};
    ck_assert_int_eq(ocba_set_question(selector, &question), OCBA_OK);
    return selector;
}

static ocba_status record(ocba_selector *selector, size_t design, int64_t replication, double value)
{
    double values[OCBA_MAX_OUTPUTS] = {value};
    return ocba_record(selector, (ocba_observation){design, values, replication});
}

START_TEST(designs_are_compared_on_the_replications_that_both_have)
{
    ocba_selector *selector = paired(2, 1);
    const double shared[][2] = {{11, 10}, {22, 20}, {33, 30}, {2, 0}};
    for (int r = 0; r < 4; r++) {
        record(selector, 0, 1000000LL * r, shared[r][0]);
        record(selector, 1, 1000000LL * r, shared[r][1]);
    }
    record(selector, 1, 7, 90); /* its own mean is now the higher */
    ck_assert_uint_eq(ocba_leader(selector), 0);
    ck_assert_double_eq_tol(ocba_compare(selector, 0, 1, 0).difference, 2, 1e-12);

    /* The differences' squares are 2, and the designs' own variances 542/3 and 1250. */
    double variance = (2 + 542.0 / 3 + 1250) / 3;
    ocba_verdict verdict;
    ck_assert_int_eq(ocba_assess(selector, &verdict, NULL), OCBA_OK);
    ck_assert(ocba_pcs_is_bound(selector));
    ck_assert_double_eq_tol(verdict.pcs, exp(ocba_t_log_cdf(2 / sqrt(variance / 4), 3)), 1e-12);
    ck_assert_uint_eq(ocba_next(selector).design, 0); /* it has the fewer */

    record(selector, 0, 7, 0);
    ck_assert_uint_eq(ocba_leader(selector), 1);
    ck_assert_int_eq(ocba_remove_replication(selector, 1, 7), OCBA_OK);
    ck_assert_uint_eq(ocba_leader(selector), 0);
    ck_assert_int_eq(ocba_get_stats(selector, 1).n, 4);
    ocba_selector_free(selector);
}
END_TEST

START_TEST(a_replication_is_held_once)
{
    ocba_selector *selector = paired(2, 1);
    double value = 0;
    ck_assert_int_eq(record(selector, 0, INT64_MAX, 1.5), OCBA_OK);
    ck_assert_int_eq(record(selector, 0, INT64_MAX, 2), OCBA_INVALID);
    ck_assert_int_eq(record(selector, 0, -1, 2), OCBA_INVALID);
    ck_assert(ocba_get_replication(selector, 0, INT64_MAX, &value) && value == 1.5);
    ck_assert(!ocba_get_replication(selector, 1, INT64_MAX, NULL));
    ck_assert_int_eq(ocba_remove_replication(selector, 0, INT64_MAX - 1), OCBA_INVALID);
    ck_assert_int_eq(ocba_get_stats(selector, 0).n, 1);
    ocba_selector_free(selector);
}
END_TEST

START_TEST(values_past_the_limit_are_refused_until_there_is_room)
{
    ocba_selector *selector = paired(2, OCBA_MAX_OUTPUTS);
    int64_t room = ocba_paired_room(selector), replication = 0;
    ck_assert_int_eq(room, OCBA_MAX_PAIRED_VALUES / OCBA_MAX_OUTPUTS);
    while (record(selector, 0, replication, 1) == OCBA_OK)
        replication += 16;
    ck_assert_int_eq(replication, room);
    ck_assert_int_eq(record(selector, 1, 0, 1), OCBA_FULL);
    ck_assert_int_eq(record(selector, 0, 1, 1), OCBA_OK); /* its block has room */
    ck_assert_int_eq(ocba_remove_replication(selector, 0, 16), OCBA_OK);
    ck_assert_int_eq(record(selector, 1, 0, 1), OCBA_OK);
    ocba_selector_free(selector);
}
END_TEST

static ocba_pairing pairing_at(double correlation, uint64_t seed)
{
    problem p = problem_new(5);
    p.common_seeds = true;
    p.seed_correlation = correlation;
    p.indifference = 0.05;
    ocba_selector *selector = problem_selector(&p);
    problem_run(&p, selector, (problem_farm){2000}, seed);
    ocba_pairing pairing = ocba_assess_pairing(selector);
    ocba_selector_free(selector);
    problem_free(&p);
    return pairing;
}

/* The log of the saving has a standard error near 0.08 here. */
START_TEST(the_saving_is_that_of_the_correlation)
{
    const double correlations[] = {0, 0.5, 0.9};
    for (int i = 0; i < 3; i++) {
        ocba_pairing pairing = pairing_at(correlations[i], (uint64_t)i);
        ck_assert_double_eq_tol(log(pairing.saving * (1 - correlations[i])), 0, 0.32);
        ck_assert(pairing.saves_nothing == (i == 0));
        ck_assert_uint_eq(pairing.identical[0], OCBA_NONE);
    }
}
END_TEST

START_TEST(identical_designs_are_named_until_an_indifference_settles_them)
{
    ocba_selector *selector = paired(3, 1);
    for (int r = 0; r < 60; r++)
        for (size_t i = 0; i < 3; i++)
            record(selector, i, r, sin(r) - (i == 1));
    ocba_pairing pairing = ocba_assess_pairing(selector);
    ck_assert(pairing.identical[0] == 0 && pairing.identical[1] == 2 && isfinite(pairing.saving));
    ocba_set_stop(selector, OCBA_STOP_CONFIDENCE, 0.95);
    ck_assert(!ocba_stop_met(selector));
    ocba_set_indifference(selector, 0.1);
    ck_assert_uint_eq(ocba_assess_pairing(selector).identical[0], OCBA_NONE);
    ck_assert(ocba_stop_met(selector));
    ocba_selector_free(selector);
}
END_TEST

static int times_seen_as_paired(size_t k, size_t replications, double correlation, double step,
                                int tries)
{
    ocba_random random = ocba_random_new(k, replications);
    int seen = 0;
    for (int try = 0; try < tries; try++) {
        double values[10 * 32];
        for (size_t r = 0; r < replications; r++) {
            double common = sqrt(correlation) * ocba_random_normal(&random);
            for (size_t i = 0; i < k; i++) {
                double z = common + sqrt(1 - correlation) * ocba_random_normal(&random);
                values[i * replications + r] = step * round((double)(i + 1) * exp(z) / step);
            }
        }
        values[1] = NAN;
        seen += ocba_look_paired(values, k, replications);
    }
    return seen;
}

START_TEST(only_paired_values_look_paired)
{
    const size_t shapes[][2] = {{2, 32}, {4, 12}, {10, 6}};
    for (int i = 0; i < 3; i++) {
        ck_assert_int_eq(times_seen_as_paired(shapes[i][0], shapes[i][1], 0, 1e-9, 1000), 0);
        ck_assert_int_eq(times_seen_as_paired(shapes[i][0], shapes[i][1], 0, 8, 1000), 0);
        ck_assert_int_ge(times_seen_as_paired(shapes[i][0], shapes[i][1], 0.97, 1e-9, 100), 90);
    }
    ck_assert_int_eq(times_seen_as_paired(2, 4, 1, 1e-9, 10), 0); /* too few to tell */
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("paired");
    TCase *tests = tcase_create("paired");
    tcase_add_test(tests, designs_are_compared_on_the_replications_that_both_have);
    tcase_add_test(tests, a_replication_is_held_once);
    tcase_add_test(tests, values_past_the_limit_are_refused_until_there_is_room);
    tcase_add_test(tests, the_saving_is_that_of_the_correlation);
    tcase_add_test(tests, identical_designs_are_named_until_an_indifference_settles_them);
    tcase_add_test(tests, only_paired_values_look_paired);
    suite_add_tcase(suite, tests);
    return suite;
}
