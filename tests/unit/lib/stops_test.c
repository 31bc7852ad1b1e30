/* The three stops, and the forecast of what they need. */
#include "math/student.h"
#include "unit/support/studies.h"
#include "unit/support/suite.h"

#include <math.h>

#define LEVEL 0.95

static ocba_selector *stopping(ocba_selector *selector, ocba_stop stop)
{
    ck_assert_int_eq(ocba_set_stop(selector, stop, LEVEL), OCBA_OK);
    return selector;
}

static double h(double n, size_t k)
{
    double q = ocba_t_upper_quantile(log((1 - LEVEL) / (2 * (double)k * n * (n - 1))), n - 1);
    return n / 2 * log1p(q * q / (n - 1));
}

/* The confidence stops as written down, for designs whose values vary. */
static bool plainly_met(ocba_selector *selector, ocba_stop stop, double indifference)
{
    size_t k = ocba_design_count(selector), leader = ocba_leader(selector);
    ocba_stats best = ocba_get_stats(selector, leader);
    double total = 0, best_n = (double)best.n;
    for (size_t i = 0; i < k; i++)
        total += (double)ocba_get_stats(selector, i).n;
    for (size_t i = 0; i < k; i++) {
        ocba_stats own = ocba_get_stats(selector, i);
        double n = (double)own.n;
        double gap = best.origin + best.sum / best_n - own.origin - own.sum / n + indifference;
        double bar =
            stop == OCBA_STOP_PROVEN ? h(n, k) + h(best_n, k) : log((1 + log(total)) / (1 - LEVEL));
        if (i != leader &&
            ocba_pair_solve(gap, own.squares / n, best.squares / best_n, n, best_n).rate <= bar)
            return false;
    }
    return true;
}

START_TEST(the_confidence_stops_follow_their_formulas)
{
    int met = 0, unmet = 0;
    for (int seed = 0; seed < 12; seed++) {
        double indifference = seed % 2 ? 0.5 : 0;
        study_truth truth = study_truth_new(4, 0, seed);
        ocba_selector *selector = stopping(ocba_selector_new(4, OCBA_MAX), _i);
        ocba_set_indifference(selector, indifference);
        study_run(selector, &truth, 12);
        for (int step = 0; step < 400; step++) {
            bool want = plainly_met(selector, _i, indifference);
            ck_assert(ocba_stop_met(selector) == want);
            met += want;
            unmet += !want;
            study_run(selector, &truth, 1);
        }
        ocba_selector_free(selector);
        study_truth_free(&truth);
    }
    ck_assert(met > 100 && unmet > 100);
}
END_TEST

START_TEST(the_pcs_stop_holds_exactly_when_the_pcs_is_reached)
{
    static const double levels[] = {0.6, 0.95, 0.9999};
    int met = 0, unmet = 0;
    for (int seed = 0; seed < 12; seed++) {
        study_truth truth = study_truth_new(3 + seed, seed % 4 ? 0 : 2, seed);
        ocba_selector *selector = ocba_selector_new(truth.k, OCBA_MAX);
        ocba_set_rule(selector, seed % 2 ? OCBA_RULE_U : OCBA_RULE_EQUAL);
        ocba_set_indifference(selector, seed % 5 ? 0 : 0.2);
        ocba_set_stop(selector, OCBA_STOP_PCS, levels[_i]);
        study_run(selector, &truth, 3 * truth.k);
        for (int step = 0; step < 250; step++) {
            ocba_verdict verdict;
            ocba_assess(selector, &verdict, NULL);
            bool want = verdict.pcs >= levels[_i];
            ck_assert_msg(ocba_stop_met(selector) == want, "at a PCS of %g", verdict.pcs);
            met += want;
            unmet += !want;
            study_run(selector, &truth, 1);
            if (step == 100)
                ocba_set_availability(selector, 1, OCBA_CLOSED);
        }
        ocba_selector_free(selector);
        study_truth_free(&truth);
    }
    ck_assert(met > 100 && unmet > 100);
}
END_TEST

START_TEST(a_stop_waits_for_two_designs_and_their_first_values)
{
    ocba_selector *selector = study_of(3, (study_summary[]){{99, 9, 1}, {99, 0, 1}, {2, 0, 1}});
    ck_assert(!ocba_stop_met(stopping(selector, _i)));
    ocba_set_availability(selector, 2, OCBA_SET_ASIDE);
    ck_assert(ocba_stop_met(selector));
    ck_assert(!ocba_stop_met(stopping(selector, OCBA_STOP_NONE)));
    ocba_set_availability(selector, 1, OCBA_CLOSED);
    ck_assert(!ocba_stop_met(stopping(selector, _i)));
    ocba_selector_free(selector);
}
END_TEST

START_TEST(pending_work_is_no_evidence)
{
    ocba_selector *selector = stopping(study_of(2, (study_summary[]){{5, 0.5, 1}, {5, 0, 1}}), _i);
    ocba_set_pending(selector, 0, 100000);
    ocba_set_pending(selector, 1, 100000);
    ck_assert(!ocba_stop_met(selector));
    ocba_selector_free(selector);
}
END_TEST

static double forecast(ocba_selector *selector)
{
    ocba_verdict verdict;
    ocba_estimate estimates[4];
    ck_assert_int_eq(ocba_assess(selector, &verdict, estimates), OCBA_OK);
    return ocba_samples_to_stop(selector, estimates);
}

START_TEST(a_tie_stops_only_with_an_indifference)
{
    ocba_selector *selector = stopping(study_of(2, (study_summary[]){{999, 1}, {999, 1}}), _i);
    ck_assert(!ocba_stop_met(selector));
    ck_assert_double_nan(forecast(selector));
    ocba_set_indifference(selector, 0.1);
    ck_assert(ocba_stop_met(selector));
    ck_assert_double_eq(forecast(selector), 0);
    ocba_selector_free(selector);
}
END_TEST

/* Outcomes alternate a standard deviation to each side of the mean, so the estimates stay true. */
START_TEST(the_forecast_is_near_what_a_run_takes)
{
    static const study_summary start[] = {{10, 0, 4}, {10, -0.3, 1}, {10, -0.4, 4}, {10, -1, 9}};
    ocba_selector *selector = stopping(study_of(4, start), _i);
    double expected = forecast(selector), taken = 0;
    while (!ocba_stop_met(selector)) {
        size_t design = ocba_next(selector).design;
        double side = ocba_get_stats(selector, design).n % 2 ? 1 : -1;
        ocba_observe(selector, design, start[design].mean + side * sqrt(start[design].variance));
        taken++;
    }
    ck_assert_double_eq_tol(expected / taken, 1, 0.25);
    ocba_selector_free(selector);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("stops");
    TCase *cases = tcase_create("stops");
    int end = OCBA_STOP_PROVEN + 1;
    tcase_add_loop_test(cases, the_confidence_stops_follow_their_formulas, OCBA_STOP_CONFIDENCE,
                        end);
    tcase_add_loop_test(cases, the_pcs_stop_holds_exactly_when_the_pcs_is_reached, 0, 3);
    tcase_add_loop_test(cases, a_stop_waits_for_two_designs_and_their_first_values, OCBA_STOP_PCS,
                        end);
    tcase_add_loop_test(cases, pending_work_is_no_evidence, OCBA_STOP_PCS, end);
    tcase_add_loop_test(cases, a_tie_stops_only_with_an_indifference, OCBA_STOP_PCS, end);
    tcase_add_loop_test(cases, the_forecast_is_near_what_a_run_takes, OCBA_STOP_PCS, end);
    suite_add_tcase(suite, cases);
    return suite;
}
