/* The stops of revision 2: their bars, the lemma behind the proven one, and confirming. */
#include "stops/bars.h"
#include "unit/support/studies.h"
#include "unit/support/suite.h"

#include <math.h>

static ocba_selector *stopping(size_t k, const study_summary *designs, ocba_stop stop)
{
    ocba_selector *selector = study_of(k, designs);
    ocba_set_revision(selector, 2);
    ocba_set_stop(selector, stop, 0.95);
    return selector;
}

/* The log of the mixture G of docs/method.md, averaged over w = z^2 for a standard normal z. The
 * trapezoid rule in log z is good to far more digits than the test needs. */
static double log_mixture(double n, double t)
{
    const double step = 0.05;
    double sum = 0;
    for (int i = -800; i < 60; i++) {
        double z = exp(i * step), w = z * z;
        sum += step * z * sqrt(M_2_PI) * exp(-w / 2) * sqrt(w / (n + w)) *
               exp(-n / 2 * log1p(w * t / (n + w)));
    }
    return log(sum) + n / 2 * log1p(t);
}

START_TEST(the_lemma_holds_and_is_nearly_tight)
{
    static const double COUNTS[] = {3, 4, 5, 10, 100, 1e4, 1e6};
    double n = COUNTS[_i];
    for (int power = -8; power <= 8; power++) {
        double t = power == -8 ? 0 : pow(10, power);
        double slack = log_mixture(n, t) - ((n - 2) / 2 * log1p(t) - ocba_proven_toll(n));
        ck_assert_double_gt(slack, -1e-8);
        ck_assert_double_lt(slack, log((n + 1) / (n - 2)) + 1e-8); /* its limit as t grows */
    }
}
END_TEST

/* With t = (mean - truth)^2 / (S/n), t/(1 + t) has the density Beta(1/2, (n - 1)/2). */
START_TEST(the_mixture_has_a_mean_of_one)
{
    double n = 3 + 4 * _i, step = 0.1, mean = 0;
    double log_beta = lgamma(0.5) + lgamma((n - 1) / 2) - lgamma(n / 2);
    for (int i = -300; i < 300; i++) {
        double t = exp(i * step);
        mean += step * sqrt(t) * exp(log_mixture(n, t) - n / 2 * log1p(t) - log_beta);
    }
    ck_assert_double_eq_tol(mean, 1, 1e-4);
}
END_TEST

START_TEST(the_proven_base_solves_its_equation)
{
    static const double LEVELS[] = {1e-9, 0.5, 0.95, 1 - 1e-12}, PAIRS[] = {1, 9, 1e9};
    for (int i = 0; i < 12; i++) {
        double level = LEVELS[i % 4], x = ocba_proven_base(level, PAIRS[i / 4]);
        ck_assert(x > 0);
        ck_assert_double_eq_tol(PAIRS[i / 4] * (1 + x) * exp(-x) / (1 - level), 1, 1e-10);
    }
}
END_TEST

/* Two like designs of 10 values meet half way, so Z = 8 log(1 + (gap/2)^2 / 0.9). */
START_TEST(each_stop_is_met_exactly_at_its_bar)
{
    /* 4.743865 solves (1 + x) exp(-x) = 0.05. */
    double proven = 4.743865 + log(5 * M_PI) + 2 * log(1.1), empirical = log((1 + log(20)) / 0.05);
    double bar = _i ? proven : empirical, gap = 2 * sqrt(0.9 * expm1(bar / 8));
    if (gap / 2 > sqrt(0.9)) /* there the minimiser leaves the middle: Z = 4 log(gap^2 / 0.9) */
        gap = sqrt(0.9 * exp(bar / 4));
    for (int above = 0; above < 2; above++) {
        study_summary designs[] = {{10, gap * (above ? 1.0001 : 0.9999), 1}, {10, 0, 1}};
        ocba_selector *selector =
            stopping(2, designs, _i ? OCBA_STOP_PROVEN : OCBA_STOP_CONFIDENCE);
        ck_assert(ocba_stop_met(selector) == above);
        ocba_selector_free(selector);
    }
}
END_TEST

/* Each rival has Z = 998 log(1 + 0.078^2 / 0.999) = 6.06. The bar is 5.32 among ten designs, and
 * 5.52 + log(10) among a hundred. */
START_TEST(the_luckiest_of_many_equal_designs_needs_more_evidence)
{
    study_summary designs[100] = {{1000, 0.156, 1}};
    for (size_t i = 1; i < 100; i++)
        designs[i] = (study_summary){1000, 0, 1};
    ocba_selector *few = stopping(10, designs, OCBA_STOP_CONFIDENCE);
    ocba_selector *many = stopping(100, designs, OCBA_STOP_CONFIDENCE);
    ck_assert(ocba_stop_met(few) && !ocba_stop_met(many));
    ck_assert_double_eq(ocba_luck_toll(100, 1e5, 1e4), 0);
    ocba_selector_free(few);
    ocba_selector_free(many);
}
END_TEST

START_TEST(no_stop_rests_on_a_guessed_variance)
{
    study_summary equal_values[] = {{300, 5, 0}, {300, 0, 0}, {300, 0, 0}};
    ocba_selector *selector = stopping(3, equal_values, _i);
    ck_assert(!ocba_stop_met(selector));
    ocba_observe(selector, 2, 0.1);
    ck_assert(ocba_stop_met(selector));
    ocba_set_availability(selector, 2, OCBA_CLOSED);
    ck_assert(!ocba_stop_met(selector));
    /* A prior on the variance is no guess, but only the pcs stop takes priors. */
    for (size_t i = 0; i < 2; i++)
        ocba_set_prior(selector, i, (ocba_prior){0, 0, 2, 1});
    ck_assert(ocba_stop_met(selector) == (_i == OCBA_STOP_PCS));
    ocba_selector_free(selector);
}
END_TEST

/* The third design looks surely beaten to the rule, but has too few values for the stop. */
static const study_summary HELD_UP[] = {{200, 0, 1}, {200, -0.5, 1}, {3, -2, 0.02}};

START_TEST(a_design_that_holds_the_stop_up_is_confirmed)
{
    ocba_selector *selector = stopping(3, HELD_UP, OCBA_STOP_CONFIDENCE);
    ocba_set_rule(selector, _i);
    ck_assert(!ocba_stop_met(selector));
    ocba_pick pick = ocba_next(selector);
    ck_assert_uint_eq(pick.design, 2);
    ck_assert((pick.reason == OCBA_CONFIRM) == (_i != OCBA_RULE_EQUAL));
    ck_assert_int_ne(ocba_next(selector).reason, OCBA_CONFIRM); /* that one should be enough */
    ocba_observe(selector, 2, -2.1);
    ck_assert(ocba_stop_met(selector));
    ocba_selector_free(selector);
}
END_TEST

START_TEST(a_neglected_design_is_confirmed_only_for_a_stop)
{
    study_summary designs[] = {{2400, 0, 1}, {2400, -0.001, 1}, {3, -2, 1}};
    ocba_selector *selector = stopping(3, designs, _i ? OCBA_STOP_CONFIDENCE : OCBA_STOP_NONE);
    for (int i = 0; i < 20; i++)
        ocba_next(selector);
    ck_assert_int_eq(ocba_get_pending(selector, 2), _i ? 7 : 0); /* past sqrt(2400) / 5 */
    ocba_selector_free(selector);
}
END_TEST

START_TEST(a_design_that_gets_no_work_is_not_confirmed)
{
    ocba_selector *selector = stopping(3, HELD_UP, OCBA_STOP_CONFIDENCE);
    ocba_set_availability(selector, 2, OCBA_SET_ASIDE);
    for (int i = 0; i < 20; i++)
        ck_assert_uint_lt(ocba_next(selector).design, 2);
    ck_assert(!ocba_stop_met(selector));
    ocba_selector_free(selector);
}
END_TEST

START_TEST(the_guard_lowers_the_pcs_and_leaves_the_estimates)
{
    study_summary designs[] = {{400, 0.02, 0.02}, {40, 0, 0}};
    ocba_selector *selector = study_of(2, designs);
    ocba_verdict plain, guarded;
    ocba_estimate before[2], after[2];
    ocba_assess(selector, &plain, before);
    ocba_set_revision(selector, 2);
    ocba_assess(selector, &guarded, after);
    /* The pooled variance is 0.0182, and the second design's goes 5/9 of the way to it. */
    double pooled = 0.02 * 399 / 438, variance = pooled / 40 + (pooled - pooled / 40) * 5 / 9;
    ck_assert_double_eq_tol(guarded.pcs, erfc(-0.02 / sqrt(2 * (0.02 / 400 + variance / 40))) / 2,
                            0.003);
    ck_assert_double_gt(plain.pcs, 0.99);
    ck_assert(after[1].variance == before[1].variance && after[1].high == before[1].high);
    ocba_selector_free(selector);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("safe stops");
    TCase *cases = tcase_create("safe stops");
    tcase_set_timeout(cases, 600);
    tcase_add_loop_test(cases, the_lemma_holds_and_is_nearly_tight, 0, 7);
    tcase_add_loop_test(cases, the_mixture_has_a_mean_of_one, 0, 2);
    tcase_add_test(cases, the_proven_base_solves_its_equation);
    tcase_add_loop_test(cases, each_stop_is_met_exactly_at_its_bar, 0, 2);
    tcase_add_test(cases, the_luckiest_of_many_equal_designs_needs_more_evidence);
    tcase_add_loop_test(cases, no_stop_rests_on_a_guessed_variance, OCBA_STOP_PCS,
                        OCBA_STOP_PROVEN + 1);
    tcase_add_loop_test(cases, a_design_that_holds_the_stop_up_is_confirmed, 0,
                        OCBA_RULE_EQUAL + 1);
    tcase_add_loop_test(cases, a_neglected_design_is_confirmed_only_for_a_stop, 0, 2);
    tcase_add_test(cases, a_design_that_gets_no_work_is_not_confirmed);
    tcase_add_test(cases, the_guard_lowers_the_pcs_and_leaves_the_estimates);
    suite_add_tcase(suite, cases);
    return suite;
}
