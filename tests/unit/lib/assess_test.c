#include "unit/support/suite.h"
#include "unit/support/summaries.h"

#include <math.h>

enum { K = 4 };

static const summary DESIGNS[K] = {{9, 5, 4}, {4, 3, 1}, {20, 3.5, 9}, {3, 8, 2}};

typedef struct {
    ocba_verdict verdict;
    ocba_estimate of[K];
} report;

/* Frees the selector. */
static report finish(ocba_selector *selector)
{
    report made = {0};
    made.verdict = verdict_of(selector, made.of);
    ocba_verdict alone = verdict_of(selector, NULL);
    ck_assert_uint_eq(alone.leader, made.verdict.leader);
    ck_assert(alone.pcs == made.verdict.pcs || (isnan(alone.pcs) && isnan(made.verdict.pcs)));
    ocba_selector_free(selector);
    return made;
}

static report report_on(size_t k, const summary *designs)
{
    return finish(summaries_selector(k, OCBA_MIN, designs));
}

START_TEST(reports_each_design)
{
    report r = report_on(K, DESIGNS);
    double means[K], variances[K], shares[K], sum = 0;
    for (int i = 0; i < K; i++) {
        ck_assert_double_eq(r.of[i].mean, means[i] = DESIGNS[i].mean);
        ck_assert_double_eq(r.of[i].variance, variances[i] = DESIGNS[i].variance);
        ck_assert_double_nan(r.of[i].p_best_se);
        sum += r.of[i].p_best;
    }
    ck_assert_uint_eq(r.verdict.leader, 1);
    ck_assert_double_eq(r.of[1].p_best, r.verdict.pcs);
    ck_assert_double_eq_tol(sum, 1, 1e-14);
    ck_assert_double_nan(r.verdict.pcs_se);
    /* Nine values give 10 degrees of freedom, and a squared scale of 16 / (5 * 9). */
    ck_assert_double_eq_tol(r.of[0].low, 5 - 2.228138852 * sqrt(16.0 / 45), 1e-8);
    ck_assert_double_eq_tol(r.of[0].high, 5 + 2.228138852 * sqrt(16.0 / 45), 1e-8);
    ocba_plan(&(ocba_problem){OCBA_MIN, K, means, variances}, shares, NULL);
    for (int i = 0; i < K; i++)
        ck_assert_double_eq_tol(r.of[i].target_share, shares[i], 1e-9);
}
END_TEST

START_TEST(indifference_raises_the_pcs_and_leaves_p_best)
{
    ocba_selector *selector = summaries_selector(K, OCBA_MIN, DESIGNS);
    ocba_set_indifference(selector, 1);
    report with = finish(selector), without = report_on(K, DESIGNS);
    ck_assert_double_gt(with.verdict.pcs, without.verdict.pcs + 0.1);
    for (int i = 0; i < K; i++)
        ck_assert_double_eq(with.of[i].p_best, without.of[i].p_best);
    ck_assert_double_gt(with.of[0].target_share, without.of[0].target_share);
}
END_TEST

START_TEST(a_closed_design_is_described_and_not_compared)
{
    ocba_selector *selector = summaries_selector(K, OCBA_MIN, DESIGNS);
    ocba_set_availability(selector, 1, OCBA_CLOSED);
    report r = finish(selector);
    report rest = report_on(3, (summary[]){DESIGNS[0], DESIGNS[2], DESIGNS[3]});
    ck_assert_uint_eq(r.verdict.leader, 2);
    ck_assert(r.of[1].low < 3 && r.of[1].mean == 3 && r.of[1].high > 3 && r.of[1].variance == 1);
    ck_assert(isnan(r.of[1].p_best) && isnan(r.of[1].target_share));
    for (int i = 0; i < 3; i++) {
        ck_assert_double_eq(r.of[i + (i > 0)].p_best, rest.of[i].p_best);
        ck_assert_double_eq(r.of[i + (i > 0)].target_share, rest.of[i].target_share);
    }
}
END_TEST

START_TEST(fewer_than_two_compared_designs_have_no_pcs)
{
    ocba_selector *selector = summaries_selector(2, OCBA_MAX, DESIGNS);
    for (int i = 0; i <= _i; i++)
        ocba_set_availability(selector, i, OCBA_CLOSED);
    report r = finish(selector);
    ck_assert_uint_eq(r.verdict.leader, _i ? OCBA_NONE : 1);
    ck_assert(isnan(r.verdict.pcs) && isnan(r.verdict.log10_pfs) && isnan(r.of[1].p_best));
    ck_assert(r.of[0].mean == 5 && r.of[0].low < 5);
}
END_TEST

START_TEST(too_few_values_leave_figures_undefined)
{
    report r = report_on(3, (summary[]){{5, 2, 1}, {1, 1}, {0}});
    ck_assert_uint_eq(r.verdict.leader, 1);
    ck_assert_uint_eq(r.verdict.undefined, 2);
    ck_assert(isnan(r.verdict.pcs) && isnan(r.of[0].p_best) && isnan(r.of[0].target_share));
    ck_assert(r.of[0].low < 2 && r.of[1].mean == 1);
    ck_assert(isnan(r.of[1].variance) && isnan(r.of[1].low) && isnan(r.of[2].mean));
    ck_assert_uint_eq(report_on(2, (summary[2]){0}).verdict.leader, OCBA_NONE);
}
END_TEST

START_TEST(tied_leaders_have_a_plan_only_with_indifference)
{
    summary designs[] = {{9, 1, 4}, {5, 1, 1}, {5, 2, 1}};
    report r = report_on(3, designs);
    ck_assert_uint_eq(r.verdict.tied, 1);
    ck_assert(r.verdict.pcs < 0.5 && isnan(r.of[0].target_share) && isnan(r.of[2].target_share));

    ocba_selector *selector = summaries_selector(3, OCBA_MIN, designs);
    ocba_set_indifference(selector, 0.5);
    r = finish(selector);
    double shares[3];
    ocba_plan(&(ocba_problem){OCBA_MIN, 3, (double[]){1.5, 1, 2.5}, (double[]){4, 1, 1}}, shares,
              NULL);
    ck_assert_uint_eq(r.verdict.leader, 1);
    for (int i = 0; i < 3; i++)
        ck_assert_double_eq_tol(r.of[i].target_share, shares[i], 1e-9);
}
END_TEST

START_TEST(constant_designs_give_finite_figures)
{
    report r = report_on(3, (summary[]){{3, 1, 0}, {4, 2, 0}, {3, 4, _i}});
    ck_assert(r.of[0].constant && r.of[2].constant == !_i);
    ck_assert(r.verdict.pcs > 0.5 && isfinite(r.verdict.log10_pfs));
    for (int i = 0; i < 3; i++)
        ck_assert(r.of[i].low < r.of[i].high && r.of[i].p_best > 0 && r.of[i].target_share > 0);
}
END_TEST

static report report_at_offset(double offset)
{
    static const double steps[][3] = {{1, 4, 2}, {3, 2, 6}};
    ocba_selector *selector = summaries_selector(2, OCBA_MAX, (summary[2]){0});
    for (int i = 0; i < 6; i++)
        ocba_observe(selector, i % 2, offset + steps[i % 2][i / 2] / 1024);
    return finish(selector);
}

START_TEST(a_large_offset_changes_nothing)
{
    report near = report_at_offset(0), far = report_at_offset(1e9);
    ck_assert_double_eq_tol(far.verdict.pcs, near.verdict.pcs, 1e-12);
    ck_assert_double_eq_tol(far.of[0].target_share, near.of[0].target_share, 1e-12);
    ck_assert_double_eq_tol(far.of[0].low - 1e9, near.of[0].low, 2e-7);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("assess");
    TCase *tests = tcase_create("assess");
    tcase_add_test(tests, reports_each_design);
    tcase_add_test(tests, indifference_raises_the_pcs_and_leaves_p_best);
    tcase_add_test(tests, a_closed_design_is_described_and_not_compared);
    tcase_add_loop_test(tests, fewer_than_two_compared_designs_have_no_pcs, 0, 2);
    tcase_add_test(tests, too_few_values_leave_figures_undefined);
    tcase_add_test(tests, tied_leaders_have_a_plan_only_with_indifference);
    tcase_add_loop_test(tests, constant_designs_give_finite_figures, 0, 2);
    tcase_add_test(tests, a_large_offset_changes_nothing);
    suite_add_tcase(suite, tests);
    return suite;
}
