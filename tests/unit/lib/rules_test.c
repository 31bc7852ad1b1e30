/* What the rules pick. */
#include "unit/support/selector_reference.h"
#include "unit/support/studies.h"
#include "unit/support/suite.h"

#include <math.h>

#define RULES (OCBA_RULE_EQUAL + 1)

static void check_picks(ocba_selector *selector, size_t count, const size_t *want)
{
    for (size_t i = 0; i < count; i++)
        ck_assert_uint_eq(ocba_next(selector).design, want[i]);
}

START_TEST(picks_match_the_reference)
{
    study_summary designs[sizeof DECISIONS->designs / sizeof *DECISIONS->designs];
    for (size_t i = 0; i < DECISIONS[_i].k; i++)
        designs[i] = (study_summary){DECISIONS[_i].designs[i].n, DECISIONS[_i].designs[i].mean,
                                     DECISIONS[_i].designs[i].variance};
    ocba_selector *selector = study_of(DECISIONS[_i].k, designs);
    check_picks(selector, 12, DECISIONS[_i].picks);
    ocba_selector_free(selector);
}
END_TEST

START_TEST(names_go_both_ways)
{
    ocba_rule rule = OCBA_RULE_U;
    for (int i = 0; i < RULES; i++) {
        ck_assert_int_eq(ocba_rule_from_name(ocba_rule_name(i), &rule), OCBA_OK);
        ck_assert_int_eq(rule, i);
    }
    ck_assert_ptr_null(ocba_rule_name(RULES));
    ck_assert_int_eq(ocba_rule_from_name("oracle", &rule), OCBA_INVALID);
}
END_TEST

START_TEST(the_lowest_count_goes_first_until_all_have_n0_values)
{
    ocba_selector *selector = study_of(3, (study_summary[]){{3, 9, 1}, {1, 0}, {2, 0, 1}});
    ck_assert_int_eq(ocba_next(selector).reason, OCBA_INITIAL);
    check_picks(selector, 5, (size_t[]){1, 2, 0, 1, 2});
    study_observe_all(selector, 1, 2, (double[]){1, 2});
    study_observe_all(selector, 2, 1, (double[]){1});
    ck_assert_int_eq(ocba_get_pending(selector, 1), 1);
    ck_assert_int_ne(ocba_next(selector).reason, OCBA_INITIAL);
    ck_assert_int_eq(ocba_add_designs(selector, 20), OCBA_OK);
    check_picks(selector, 2, (size_t[]){3, 4});
    ocba_selector_free(selector);
}
END_TEST

START_TEST(only_open_designs_are_picked)
{
    ocba_selector *selector =
        study_of(4, (study_summary[]){{3, 9, 1}, {2, 8, 1}, {3, 7, 1}, {3, 0, 1}});
    ocba_set_rule(selector, _i);
    ocba_set_availability(selector, 0, OCBA_CLOSED);
    ocba_set_availability(selector, 1, OCBA_SET_ASIDE);
    ocba_set_availability(selector, 2, OCBA_SET_ASIDE);
    ck_assert_uint_eq(ocba_leader(selector), 2);
    check_picks(selector, 3, (size_t[]){3, 3, 3});
    ocba_set_availability(selector, 3, OCBA_CLOSED);
    ck_assert_uint_eq(ocba_next(selector).design, OCBA_NONE);
    ocba_set_availability(selector, 1, OCBA_OPEN);
    ck_assert_uint_eq(ocba_next(selector).design, 1);
    ck_assert_uint_eq(ocba_leader(selector), 1);
    ocba_selector_free(selector);
}
END_TEST

START_TEST(bad_settings_are_refused)
{
    ocba_selector *selector = ocba_selector_new(2, OCBA_MAX);
    ocba_status refusals[] = {
        ocba_observe(selector, 2, 1),
        ocba_observe(selector, 0, NAN),
        ocba_set_stats(selector, 2, (ocba_stats){0}),
        ocba_set_stats(selector, 0, (ocba_stats){3, 0, 0, -1}),
        ocba_set_pending(selector, 2, 1),
        ocba_set_pending(selector, 0, -1),
        ocba_set_availability(selector, OCBA_NONE, OCBA_OPEN),
        ocba_set_prior(selector, 2, OCBA_DEFAULT_PRIOR),
        ocba_set_prior(selector, 0, (ocba_prior){0, 1, 0, 1}),
        ocba_set_n0(selector, 1),
        ocba_set_indifference(selector, -1),
        ocba_set_rule(selector, RULES),
        ocba_set_stop(selector, OCBA_STOP_PCS, 1),
        ocba_add_designs(selector, SIZE_MAX),
    };
    for (size_t i = 0; i < sizeof refusals / sizeof *refusals; i++)
        ck_assert_msg(refusals[i] == OCBA_INVALID, "call %zu", i);
    ck_assert_uint_eq(ocba_leader(selector), OCBA_NONE);
    ocba_selector_free(selector);
}
END_TEST

START_TEST(a_correlated_prior_feeds_the_rules_and_refuses_what_it_cannot_do)
{
    ocba_correlated_prior prior = {(double[]){-9, 9}, (double[]){0.01, 0, 0, 0.01}, 2, 1};
    ocba_selector *selector = ocba_selector_new(2, _i ? OCBA_MIN : OCBA_MAX);
    study_observe_all(selector, 0, 3, (double[]){1, 2, 3});
    study_observe_all(selector, 1, 3, (double[]){-1, 0, 1});
    ck_assert_uint_eq(ocba_leader(selector), _i);
    ocba_set_stop(selector, OCBA_STOP_PCS, 0.9);
    ck_assert_int_eq(ocba_set_correlated_prior(selector, &prior), OCBA_UNSUPPORTED);
    ocba_set_stop(selector, OCBA_STOP_NONE, 0);
    ck_assert_int_eq(ocba_set_correlated_prior(selector, &prior), OCBA_OK);
    ck_assert_uint_eq(ocba_leader(selector), 1 - _i);
    ck_assert_uint_lt(ocba_next(selector).design, 2);
    ck_assert_int_eq(ocba_set_stop(selector, OCBA_STOP_PCS, 0.9), OCBA_UNSUPPORTED);
    ck_assert_int_eq(ocba_set_rule(selector, OCBA_RULE_EI), OCBA_UNSUPPORTED);
    ck_assert_int_eq(ocba_add_designs(selector, 1), OCBA_UNSUPPORTED);
    ck_assert_int_eq(ocba_set_prior(selector, 0, (ocba_prior){0, 1, 2, 1}), OCBA_UNSUPPORTED);
    ocba_set_stats(selector, 0, (ocba_stats){1000000, 2, 0, 1e6});
    ocba_set_stats(selector, 1, (ocba_stats){1000000, 0, 0, 1e6});
    ck_assert_uint_eq(ocba_leader(selector), _i);
    ocba_selector_free(selector);
}
END_TEST

/* Values lie on a grid, so that the offset is exact. The coarse one makes ties of every kind. */
START_TEST(unit_offset_and_goal_change_no_pick)
{
    static const struct {
        double unit, offset;
    } views[] = {{1, 0}, {-1, 0}, {0x1p-10, 1e9}, {0.1, 0}, {-3e120, 0}, {7e-120, 0}};
    enum { VIEWS = sizeof views / sizeof *views };
    for (int seed = 0; seed < 24; seed++) {
        study_truth truth = study_truth_new(2 + seed % 5, seed % 2 ? 1 : 0x1p-10, seed);
        ocba_selector *selectors[VIEWS];
        for (int v = 0; v < VIEWS; v++) {
            selectors[v] = ocba_selector_new(truth.k, views[v].unit < 0 ? OCBA_MIN : OCBA_MAX);
            ocba_set_rule(selectors[v], _i);
            ocba_set_indifference(selectors[v], seed % 3 ? 0 : fabs(views[v].unit) / 4);
        }
        for (int step = 0; step < 150; step++) {
            size_t design = ocba_next(selectors[0]).design;
            double value = study_draw(&truth, design);
            for (int v = 0; v < VIEWS; v++) {
                if (v > 0 && ocba_next(selectors[v]).design != design)
                    ck_abort_msg("seed %d, step %d, view %d", seed, step, v);
                ocba_observe(selectors[v], design, value * views[v].unit + views[v].offset);
            }
        }
        for (int v = 0; v < VIEWS; v++)
            ocba_selector_free(selectors[v]);
        study_truth_free(&truth);
    }
}
END_TEST

START_TEST(work_spreads_over_equal_means_whatever_the_order_of_values)
{
    ocba_selector *selector = ocba_selector_new(4, OCBA_MAX);
    ocba_set_rule(selector, _i);
    study_observe_all(selector, 0, 3, (double[]){-900, -901, -902});
    study_observe_all(selector, 1, 3, (double[]){1, 1, 2});
    study_observe_all(selector, 2, 3, (double[]){2, 1, 1});
    study_observe_all(selector, 3, 3, (double[]){1, 2, 1});
    ck_assert_uint_eq(ocba_leader(selector), 1);
    for (int i = 0; i < 60; i++)
        ocba_next(selector);
    for (size_t design = 1; design < 4; design++)
        ck_assert_int_eq(ocba_get_pending(selector, design), _i == OCBA_RULE_EQUAL ? 15 : 20);
    if (_i == OCBA_RULE_U)
        ck_assert_int_eq(ocba_next(selector).reason, OCBA_TIE);
    ocba_selector_free(selector);
}
END_TEST

START_TEST(extreme_and_constant_values_leave_every_figure_finite)
{
    static const double sizes[] = {0, 5e-324, 1e-160, 1, OCBA_MAX_VALUE / 2};
    for (int i = 0; i < 125; i++) {
        double gap = sizes[i % 5], noise[3] = {sizes[i / 5 % 5], sizes[i / 25], 0};
        ocba_selector *selector = ocba_selector_new(3, OCBA_MAX);
        ocba_set_rule(selector, _i);
        ocba_set_stop(selector, OCBA_STOP_PCS + i % 3, 0.95);
        for (int step = 0; step < 30; step++) {
            size_t design = ocba_next(selector).design;
            double sign = (double)(ocba_get_stats(selector, design).n % 3) - 1;
            if (ocba_observe(selector, design, sign * noise[design % 3] - gap * (double)design))
                ck_abort_msg("case %d picked %zu", i, design);
        }
        ocba_verdict verdict;
        ocba_estimate estimates[3];
        ck_assert_int_eq(ocba_assess(selector, &verdict, estimates), OCBA_OK);
        ck_assert_msg(verdict.pcs >= 0 && isfinite(verdict.log10_pfs), "case %d", i);
        ck_assert(!isinf(ocba_samples_to_stop(selector, estimates)));
        ocba_selector_free(selector);
    }
}
END_TEST

/* N^2/v is 25 for the leader against 9 + 9, then 9 + 16, then 9 + 25. The rates are 1/(4/10 + 1/N)
 * against 4/(4/10 + 4/6). */
START_TEST(ocba_k_balances_as_if_variances_were_known)
{
    ocba_selector *selector = study_of(3, (study_summary[]){{10, 0, 4}, {6, -2, 4}, {3, -1, 1}});
    ocba_set_rule(selector, OCBA_RULE_K);
    check_picks(selector, 5, (size_t[]){2, 2, 0, 0, 2});
    ocba_selector_free(selector);
}
END_TEST

/* With 4 degrees of freedom the leader's improvement is half its scale: 0.204, then 0.177 with one
 * pending. The rival's is 0.179, then 0.136. */
START_TEST(ei_takes_the_highest_expected_improvement)
{
    ocba_selector *selector = study_of(2, (study_summary[]){{3, 0, 1}, {3, -0.63, 4}});
    ocba_set_rule(selector, OCBA_RULE_EI);
    check_picks(selector, 3, (size_t[]){0, 1, 0});
    ocba_selector_free(selector);
}
END_TEST

START_TEST(ocba_u_plus_checks_a_leader_with_few_close_values)
{
    for (ocba_rule rule = OCBA_RULE_U; rule <= OCBA_RULE_U_PLUS; rule++) {
        ocba_selector *selector = study_of(2, (study_summary[]){{3, 1, 1e-4}, {97, 0.9, 4}});
        ocba_set_rule(selector, rule);
        ck_assert_uint_eq(ocba_next(selector).design, rule == OCBA_RULE_U_PLUS ? 0 : 1);
        ocba_selector_free(selector);
    }
}
END_TEST

START_TEST(ocba_u_plus_returns_to_a_rival_that_started_badly)
{
    for (ocba_rule rule = OCBA_RULE_U; rule <= OCBA_RULE_U_PLUS; rule++) {
        ocba_selector *selector =
            study_of(3, (study_summary[]){{600, 0, 4}, {500, -0.1, 4}, {3, -2, 1}});
        ocba_set_rule(selector, rule);
        ck_assert_uint_eq(ocba_next(selector).design, rule == OCBA_RULE_U_PLUS ? 2 : 1);
        ocba_selector_free(selector);
    }
}
END_TEST

/* The last two problems' best shares lie where a minimiser jumps. */
START_TEST(a_long_run_approaches_the_plan_and_its_rate)
{
    static struct {
        size_t k;
        double means[4], sds[4];
    } problems[] = {{4, {0, -1.5, -3, -4.5}, {2, 2, 1, 4}},
                    {2, {10, 0}, {1, 1}},
                    {3, {10, 0, -5}, {1, 1.5, 2}}};
    const size_t budget = 30000;
    size_t k = problems[_i / 2].k;
    study_truth truth = {k, problems[_i / 2].means, problems[_i / 2].sds, 0,
                         ocba_random_new(7, _i)};
    double variances[4], shares[4], rate = 0;
    for (size_t i = 0; i < k; i++)
        variances[i] = truth.sds[i] * truth.sds[i];
    ocba_problem problem = {OCBA_MAX, k, truth.means, variances};
    ck_assert_int_eq(ocba_plan(&problem, shares, &rate), OCBA_OK);

    ocba_selector *selector = ocba_selector_new(k, OCBA_MAX);
    ocba_set_rule(selector, _i % 2 ? OCBA_RULE_U_PLUS : OCBA_RULE_U);
    study_run(selector, &truth, budget);
    for (size_t i = 0; i < k; i++)
        ck_assert_double_eq_tol((double)ocba_get_stats(selector, i).n / budget, shares[i], 0.02);
    ocba_verdict verdict;
    ck_assert_int_eq(ocba_assess(selector, &verdict, NULL), OCBA_OK);
    /* The estimated rate has a standard error of at most 4%. */
    ck_assert_double_eq_tol(-verdict.log10_pfs * M_LN10 / budget / rate, 1, 0.12);
    ocba_selector_free(selector);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("rules");
    TCase *cases = tcase_create("rules");
    tcase_add_loop_test(cases, picks_match_the_reference, 0, sizeof DECISIONS / sizeof *DECISIONS);
    tcase_add_test(cases, names_go_both_ways);
    tcase_add_test(cases, the_lowest_count_goes_first_until_all_have_n0_values);
    tcase_add_loop_test(cases, only_open_designs_are_picked, 0, RULES);
    tcase_add_test(cases, bad_settings_are_refused);
    tcase_add_loop_test(cases, a_correlated_prior_feeds_the_rules_and_refuses_what_it_cannot_do, 0,
                        2);
    tcase_add_loop_test(cases, unit_offset_and_goal_change_no_pick, 0, RULES);
    tcase_add_loop_test(cases, work_spreads_over_equal_means_whatever_the_order_of_values, 0,
                        RULES);
    tcase_add_loop_test(cases, extreme_and_constant_values_leave_every_figure_finite, 0, RULES);
    tcase_add_test(cases, ocba_k_balances_as_if_variances_were_known);
    tcase_add_test(cases, ei_takes_the_highest_expected_improvement);
    tcase_add_test(cases, ocba_u_plus_checks_a_leader_with_few_close_values);
    tcase_add_test(cases, ocba_u_plus_returns_to_a_rival_that_started_badly);
    tcase_add_loop_test(cases, a_long_run_approaches_the_plan_and_its_rate, 0, 6);
    suite_add_tcase(suite, cases);
    return suite;
}
