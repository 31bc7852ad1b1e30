/* Randomised assignment. */
#include "unit/support/studies.h"
#include "unit/support/suite.h"

#define K 4

static const study_summary UNDER_WAY[K] = {{9, 1, 4}, {5, 0.5, 4}, {30, -3, 1}, {30, -9, 1}};

static void check_probabilities(ocba_selector *selector, const int64_t *assigned,
                                const double *min_shares, const double *want)
{
    double got[K];
    ck_assert_int_eq(ocba_assignment_probabilities(selector, assigned, min_shares, got), OCBA_OK);
    for (size_t i = 0; i < K; i++)
        ck_assert_double_eq_tol(got[i], want[i], 1e-12);
}

START_TEST(each_block_holds_n0_of_every_open_design)
{
    ocba_selector *selector = ocba_selector_new(K, OCBA_MAX);
    ocba_set_availability(selector, 2, OCBA_CLOSED);
    ocba_random random = ocba_random_new(1, 0);
    int64_t assigned[K] = {0};
    for (int64_t block = 1; block <= 20; block++) {
        for (int place = 0; place < 9; place++) {
            double probabilities[K];
            ocba_assignment_probabilities(selector, assigned, NULL, probabilities);
            assigned[ocba_assignment_draw(probabilities, K, ocba_random_uniform(&random))]++;
        }
        for (size_t i = 0; i < K; i++)
            ck_assert_int_eq(assigned[i], i == 2 ? 0 : 3 * block);
    }
    check_probabilities(selector, (int64_t[]){3, 1, 0, 0}, NULL, (double[]){0, 0.4, 0, 0.6});
    ocba_selector_free(selector);
}
END_TEST

START_TEST(a_late_design_catches_up_by_lot)
{
    ocba_selector *selector = study_of(K - 1, UNDER_WAY);
    ocba_add_designs(selector, 1);
    check_probabilities(selector, (int64_t[]){9, 5, 30, 0}, NULL,
                        (double[]){0.05, 0.05, 0.05, 0.85});
    ocba_selector_free(selector);
}
END_TEST

START_TEST(draws_lean_towards_the_next_picks_and_leave_no_trace)
{
    ocba_selector *selector = study_of(K, UNDER_WAY);
    ocba_set_rule(selector, _i);
    ocba_set_pending(selector, 1, 2);
    ocba_selector *twin = study_rebuilt(selector);
    double want[K] = {0.05, 0.05, 0.05, 0.05};
    size_t picks[K];
    for (size_t i = 0; i < K; i++) {
        picks[i] = ocba_next(twin).design;
        want[picks[i]] += 0.2;
    }
    check_probabilities(selector, (int64_t[]){9, 7, 30, 30}, NULL, want);
    for (size_t i = 0; i < K; i++)
        ck_assert_int_eq(ocba_get_pending(selector, i), i == 1 ? 2 : 0);
    for (size_t i = 0; i < K; i++)
        ck_assert_uint_eq(ocba_next(selector).design, picks[i]);
    ocba_selector_free(selector);
    ocba_selector_free(twin);
}
END_TEST

/* Under the rule equal, the shares before any floor are 0.05, 0.85, 0.05 and 0.05. */
START_TEST(floors_are_met_and_the_rest_keep_their_proportions)
{
    ocba_selector *selector = study_of(K, UNDER_WAY);
    ocba_set_rule(selector, OCBA_RULE_EQUAL);
    const int64_t assigned[K] = {9, 5, 30, 30};
    check_probabilities(selector, assigned, (double[]){0.24, 0, 0, 0.01},
                        (double[]){0.24, 0.68, 0.04, 0.04});
    check_probabilities(selector, assigned, (double[]){0.41, 0, 0, 0.05},
                        (double[]){0.41, 0.51, 0.03, 0.05});
    check_probabilities(selector, assigned, (double[]){0.5, 0, 0.5, 0}, (double[]){0.5, 0, 0.5, 0});
    ocba_set_availability(selector, 0, OCBA_CLOSED);
    check_probabilities(selector, assigned, (double[]){0.5, 0, 0, 0},
                        (double[]){0, 13.0 / 15, 1.0 / 15, 1.0 / 15});
    ocba_selector_free(selector);
}
END_TEST

START_TEST(blocks_bend_only_to_a_floor_above_an_equal_share)
{
    ocba_selector *selector = ocba_selector_new(K, OCBA_MAX);
    check_probabilities(selector, (int64_t[]){3, 1, 2, 2}, (double[]){0.25, 0, 0, 0},
                        (double[]){0, 0.5, 0.25, 0.25});
    check_probabilities(selector, (int64_t[]){0, 0, 0, 0}, (double[]){0.4, 0, 0, 0},
                        (double[]){0.4, 0.2, 0.2, 0.2});
    ocba_selector_free(selector);
}
END_TEST

START_TEST(impossible_requests_are_refused)
{
    ocba_selector *selector = ocba_selector_new(2, OCBA_MAX);
    const int64_t none[2] = {0};
    double out[2];
    ck_assert_int_eq(ocba_assignment_probabilities(selector, none, (double[]){0.6, 0.6}, out),
                     OCBA_INVALID);
    ck_assert_int_eq(ocba_assignment_probabilities(selector, (int64_t[]){0, -1}, NULL, out),
                     OCBA_INVALID);
    ocba_set_availability(selector, 0, OCBA_CLOSED);
    ck_assert_int_eq(ocba_assignment_probabilities(selector, none, (double[]){0.6, 0.6}, out),
                     OCBA_OK);
    ck_assert(out[0] == 0 && out[1] == 1);
    ocba_set_availability(selector, 1, OCBA_SET_ASIDE);
    ck_assert_int_eq(ocba_assignment_probabilities(selector, none, NULL, out), OCBA_UNDEFINED);
    ocba_selector_free(selector);
}
END_TEST

START_TEST(a_draw_never_lands_on_a_design_without_a_chance)
{
    const double probabilities[] = {0, 0.25, 0, 0.7499999, 0};
    ck_assert_uint_eq(ocba_assignment_draw(probabilities, 5, 0), 1);
    ck_assert_uint_eq(ocba_assignment_draw(probabilities, 5, 0.25), 3);
    ck_assert_uint_eq(ocba_assignment_draw(probabilities, 5, 0.99999999), 3);
    ck_assert_uint_eq(ocba_assignment_draw(probabilities, 1, 0.5), OCBA_NONE);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("assignment");
    TCase *cases = tcase_create("assignment");
    tcase_add_test(cases, each_block_holds_n0_of_every_open_design);
    tcase_add_test(cases, a_late_design_catches_up_by_lot);
    tcase_add_loop_test(cases, draws_lean_towards_the_next_picks_and_leave_no_trace, 0,
                        OCBA_RULE_EQUAL + 1);
    tcase_add_test(cases, floors_are_met_and_the_rest_keep_their_proportions);
    tcase_add_test(cases, blocks_bend_only_to_a_floor_above_an_equal_share);
    tcase_add_test(cases, impossible_requests_are_refused);
    tcase_add_test(cases, a_draw_never_lands_on_a_design_without_a_chance);
    suite_add_tcase(suite, cases);
    return suite;
}
