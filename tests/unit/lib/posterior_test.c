/* One design's sums and posterior, and the beliefs that the selector draws from them. */
#include "model/beliefs.h"
#include "unit/support/studies.h"
#include "unit/support/suite.h"

#include <math.h>

#define ROUNDING 1e-12

static ocba_stats stats_of(size_t count, const double *values)
{
    ocba_stats stats = {0};
    for (size_t i = 0; i < count; i++)
        ck_assert_int_eq(ocba_stats_add(&stats, values[i]), OCBA_OK);
    return stats;
}

START_TEST(the_default_prior_gives_the_sample_mean_and_variance)
{
    ocba_prior posterior = ocba_posterior(OCBA_DEFAULT_PRIOR, stats_of(4, (double[]){2, 4, 4, 10}));
    ck_assert_double_eq_tol(posterior.mean, 5, ROUNDING);
    ck_assert_double_eq_tol(posterior.b / (posterior.a - 1), 12, ROUNDING);
    ck_assert_double_eq(posterior.lambda, 4);
}
END_TEST

START_TEST(a_posterior_serves_as_the_next_prior)
{
    ocba_prior prior = {1, 2, 3, 4};
    ocba_prior once = ocba_posterior(prior, stats_of(4, (double[]){2, 4, 4, 10}));
    ocba_prior twice = ocba_posterior(ocba_posterior(prior, stats_of(1, (double[]){2})),
                                      stats_of(3, (double[]){4, 4, 10}));
    ck_assert_double_eq_tol(once.mean, 22.0 / 6, ROUNDING);
    ck_assert_double_eq_tol(once.b, 4 + 18 + 2 * 4 * 16 / 12.0, ROUNDING);
    ck_assert(once.lambda == 6 && once.a == 5 && twice.lambda == 6 && twice.a == 5);
    ck_assert_double_eq_tol(twice.mean, once.mean, ROUNDING);
    ck_assert_double_eq_tol(twice.b, once.b, ROUNDING);
}
END_TEST

START_TEST(a_summary_counts_as_its_values)
{
    ocba_stats values = stats_of(5, (double[]){7, 1, 2, 4, 9});
    ocba_stats summary = stats_of(2, (double[]){7, 1});
    ck_assert_int_eq(ocba_stats_add_summary(&summary, 3, 5, 13), OCBA_OK);
    ck_assert(summary.n == 5 && summary.sum == values.sum);
    ck_assert_double_eq_tol(summary.squares, values.squares, ROUNDING);
}
END_TEST

START_TEST(a_large_offset_costs_no_digits)
{
    double step = 0x1p-10;
    ocba_stats stats = stats_of(3, (double[]){1e9 + step, 1e9 - step, 1e9});
    ck_assert_double_eq_tol(stats.squares / (step * step), 2, ROUNDING);
}
END_TEST

START_TEST(bad_data_changes_nothing)
{
    ocba_stats stats = stats_of(1, (double[]){1});
    ck_assert_int_eq(ocba_stats_add(&stats, NAN), OCBA_INVALID);
    ck_assert_int_eq(ocba_stats_add(&stats, -2 * OCBA_MAX_VALUE), OCBA_INVALID);
    ck_assert_int_eq(ocba_stats_add_summary(&stats, 0, 1, 1), OCBA_INVALID);
    ck_assert_int_eq(ocba_stats_add_summary(&stats, INT64_MAX, 1, 1), OCBA_INVALID);
    ck_assert_int_eq(ocba_stats_add_summary(&stats, 2, INFINITY, 1), OCBA_INVALID);
    ck_assert_int_eq(ocba_stats_add_summary(&stats, 2, 1, -1), OCBA_INVALID);
    ck_assert_int_eq(ocba_stats_add_summary(&stats, 2, 1, 1e300), OCBA_INVALID);
    ck_assert(stats.n == 1 && stats.origin == 1 && stats.sum == 0 && stats.squares == 0);
}
END_TEST

START_TEST(beliefs_are_centred_on_the_leader)
{
    ocba_selector *selector =
        study_of(5, (study_summary[]){{5, 1, 6}, {3, 4, 3}, {4, 2, 0}, {1, 3}, {0}});
    ocba_belief beliefs[5];
    ck_assert_uint_eq(ocba_beliefs(selector, beliefs), 1);
    ck_assert(beliefs[0].centre == -3 && beliefs[1].centre == 0 && beliefs[0].dof == 6);
    ck_assert_double_eq_tol(beliefs[0].scale, sqrt(12.0 / (3 * 5)), ROUNDING);
    ck_assert(beliefs[2].constant && !beliefs[0].constant && !beliefs[3].constant);
    ck_assert_double_eq_tol(beliefs[2].variance, (24.0 + 6) / (4 + 2 + 3) / 4, ROUNDING);
    ck_assert(beliefs[3].centre == -1 && isnan(beliefs[3].variance) && isnan(beliefs[3].scale));
    ck_assert(beliefs[4].compared && isnan(beliefs[4].centre));
    ocba_selector_free(selector);
}
END_TEST

START_TEST(a_prior_defines_a_design_without_data)
{
    ocba_selector *selector = study_of(2, (study_summary[]){{3, 1, 1}, {0}});
    ck_assert_int_eq(ocba_set_prior(selector, 1, (ocba_prior){5, 2, 3, 4}), OCBA_OK);
    ocba_belief beliefs[2];
    ck_assert_uint_eq(ocba_beliefs(selector, beliefs), 1);
    ck_assert(beliefs[0].centre == -4 && beliefs[1].variance == 2 && beliefs[1].dof == 6);
    study_observe_all(selector, 1, 3, (double[]){5, 5, 5});
    ocba_beliefs(selector, beliefs);
    ck_assert(!beliefs[1].constant);
    ocba_selector_free(selector);
}
END_TEST

START_TEST(equal_values_give_no_certainty_in_any_unit)
{
    double pcs[2], units[2] = {1, 1e-30};
    for (int i = 0; i < 2; i++) {
        ocba_selector *selector = study_of(2, (study_summary[]){{3, units[i], 0}, {3, 0, 0}});
        ocba_verdict verdict;
        ck_assert_int_eq(ocba_assess(selector, &verdict, NULL), OCBA_OK);
        pcs[i] = verdict.pcs;
        ocba_selector_free(selector);
    }
    ck_assert(pcs[0] > 0.5 && pcs[0] < 0.99);
    ck_assert_double_eq_tol(pcs[1], pcs[0], 1e-6);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("posterior");
    TCase *cases = tcase_create("posterior");
    tcase_add_test(cases, the_default_prior_gives_the_sample_mean_and_variance);
    tcase_add_test(cases, a_posterior_serves_as_the_next_prior);
    tcase_add_test(cases, a_summary_counts_as_its_values);
    tcase_add_test(cases, a_large_offset_costs_no_digits);
    tcase_add_test(cases, bad_data_changes_nothing);
    tcase_add_test(cases, beliefs_are_centred_on_the_leader);
    tcase_add_test(cases, a_prior_defines_a_design_without_data);
    tcase_add_test(cases, equal_values_give_no_certainty_in_any_unit);
    suite_add_tcase(suite, cases);
    return suite;
}
