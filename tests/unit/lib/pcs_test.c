#include "math/random.h"
#include "math/student.h"
#include "model/beliefs.h"
#include "unit/support/assess_reference.h"
#include "unit/support/suite.h"

#include <math.h>
#include <stdlib.h>

/* Relative, in the smaller of PCS and 1 - PCS. */
#define TOLERANCE 1e-6

static ocba_belief belief(double centre, double scale, double dof)
{
    return (ocba_belief){centre, scale, dof, .compared = true};
}

static double log_uniform(ocba_random *random, double least, double most)
{
    return exp(log(least) + (log(most) - log(least)) * ocba_random_uniform(random));
}

/* A logarithm of -1e10 has no sixth decimal. */
static void assert_logs_agree(double got, double expected)
{
    ck_assert_double_eq_tol(got, expected, TOLERANCE + 1e-13 * fabs(expected));
}

START_TEST(matches_the_reference_in_any_unit_and_goal)
{
    static const double units[] = {1, -1, 0x1p-300, -0x1p300};
    for (size_t u = 0; u < sizeof units / sizeof *units; u++) {
        summary designs[10];
        for (size_t i = 0; i < 10; i++) {
            designs[i] = PCS_CASES[_i].designs[i];
            designs[i].mean *= units[u];
            designs[i].variance *= units[u] * units[u];
        }
        ocba_selector *selector =
            summaries_selector(PCS_CASES[_i].k, units[u] > 0 ? OCBA_MAX : OCBA_MIN, designs);
        ocba_set_indifference(selector, PCS_CASES[_i].indifference * fabs(units[u]));
        ocba_verdict verdict = verdict_of(selector, NULL);
        assert_logs_agree(verdict.log10_pfs * M_LN10, PCS_CASES[_i].log10_pfs * M_LN10);
        assert_logs_agree(log(verdict.pcs), log(PCS_CASES[_i].pcs));
        ocba_selector_free(selector);
    }
}
END_TEST

START_TEST(against_a_point_it_is_one_tail)
{
    static const double gaps[] = {0, 0.5, 7, 1e3, 1e12}, dofs[] = {2.01, 3, 50, 1e6};
    double narrow = _i ? 1e-200 : 1e-20;
    for (size_t g = 0; g < sizeof gaps / sizeof *gaps; g++)
        for (size_t d = 0; d < sizeof dofs / sizeof *dofs; d++) {
            ocba_belief step[] = {belief(0, 1, dofs[d]), belief(-gaps[g], narrow, 1e7)};
            ocba_belief spike[] = {belief(0, narrow, 1e7), belief(-gaps[g], 1, dofs[d])};
            double tail = ocba_t_log_cdf(-gaps[g], dofs[d]);
            assert_logs_agree(ocba_log_pfs(step, 2, 0, 0), tail);
            assert_logs_agree(ocba_log_pfs(spike, 2, 0, 0), tail);
        }
}
END_TEST

/* The two orders integrate different functions: one design's density by the other's tail. */
START_TEST(two_designs_may_swap_shapes)
{
    ocba_random random = ocba_random_new(1, 0);
    for (int trial = 0; trial < 300; trial++) {
        double scale = log_uniform(&random, trial % 2 ? 1e-15 : 0.3, 1);
        double gap = log_uniform(&random, 1e-2, 1e6), dof = log_uniform(&random, 2.01, 1e12);
        double other_dof = trial % 3 ? log_uniform(&random, 2.01, 1e12) : dof;
        ocba_belief one[] = {belief(0, 1, dof), belief(-gap, scale, other_dof)};
        ocba_belief other[] = {belief(0, scale, other_dof), belief(-gap, 1, dof)};
        assert_logs_agree(ocba_log_pfs(one, 2, 0, 0), ocba_log_pfs(other, 2, 0, 0));
    }
}
END_TEST

enum { FEW = 5 };

/* The trapezoid rule in asinh(y), which is exact to rounding when no scale is far from 1. */
static void plain_chances(const ocba_belief *beliefs, double *chances)
{
    for (int step = -500; step <= 500; step++) {
        double u = step / 40.0, log_all = 0, hazards[FEW];
        for (int i = 0; i < FEW; i++) {
            double z = (sinh(u) - beliefs[i].centre) / beliefs[i].scale;
            double log_cdf = ocba_t_log_cdf(z, beliefs[i].dof);
            hazards[i] = exp(ocba_t_log_pdf(z, beliefs[i].dof) - log_cdf) / beliefs[i].scale;
            log_all += log_cdf;
        }
        for (int i = 0; i < FEW; i++)
            chances[i] += exp(log_all) * hazards[i] * cosh(u) / 40;
    }
}

START_TEST(every_designs_chance_matches_a_plain_integral)
{
    ocba_random random = ocba_random_new(2, 0);
    for (int trial = 0; trial < 30; trial++) {
        ocba_belief beliefs[FEW];
        for (int i = 0; i < FEW; i++) {
            beliefs[i] = belief(i ? -4 * ocba_random_uniform(&random) : 0, 0, 0);
            beliefs[i].scale = log_uniform(&random, 0.3, 3);
            beliefs[i].dof = log_uniform(&random, 3, 300);
        }
        double plain[FEW] = {0}, rivals[FEW];
        plain_chances(beliefs, plain);
        ocba_chances chances = ocba_chances_of(beliefs, FEW, 0, 0, rivals);
        assert_logs_agree(log(chances.pcs), log(plain[0]));
        for (int i = 1; i < FEW; i++)
            ck_assert_double_eq_tol(rivals[i - 1], plain[i], TOLERANCE * (1 - plain[0]));
    }
}
END_TEST

START_TEST(narrow_rivals_share_the_chance_at_their_step)
{
    ocba_belief beliefs[] = {belief(0, 1, 4), belief(-1, 1e-14, 1e3), belief(-1, 1e-14, 1e3),
                             belief(-1.001, 1e-14, 1e3)};
    double rivals[3], half = exp(ocba_t_log_cdf(-1, 4)) / 2;
    ocba_chances_of(beliefs, 4, 0, 0, rivals);
    assert_logs_agree(log(rivals[0]), log(half));
    assert_logs_agree(log(rivals[1]), log(half));
    ck_assert_double_lt(rivals[2], 1e-12);
}
END_TEST

static ocba_chances against_a_crowd(ocba_belief leader, ocba_belief rival, size_t k)
{
    ocba_belief *beliefs = malloc(k * sizeof *beliefs);
    ck_assert_ptr_nonnull(beliefs);
    for (size_t i = 0; i < k; i++)
        beliefs[i] = i ? rival : leader;
    ocba_chances chances = ocba_chances_of(beliefs, k, 0, 0, NULL);
    free(beliefs);
    return chances;
}

START_TEST(equal_designs_have_equal_chances)
{
    static const struct {
        size_t k;
        double dof;
    } crowds[] = {{2, 3}, {3, 1e12}, {40, 2.01}, {1000, 100}, {100000, 4}};
    ocba_belief each = belief(0, 1, crowds[_i].dof);
    ocba_chances chances = against_a_crowd(each, each, crowds[_i].k);
    assert_logs_agree(log(chances.pcs), -log((double)crowds[_i].k));
    ck_assert_double_eq_tol(exp(chances.log_pfs), 1 - chances.pcs, 1e-15);
}
END_TEST

START_TEST(a_tiny_pcs_stays_accurate_then_positive)
{
    ocba_belief point = belief(0, 1e-30, 100), rival = belief(0, 1, 4);
    assert_logs_agree(log(against_a_crowd(point, rival, 501).pcs), -500 * M_LN2);
    ocba_chances beyond_doubles = against_a_crowd(point, rival, 2000);
    ck_assert(beyond_doubles.pcs > 0 && beyond_doubles.pcs < 1e-280);
    ck_assert_double_lt(beyond_doubles.log_pfs, 0);
}
END_TEST

/* Whatever the scales, the chance of losing lies between the largest pair's and the pairs' sum. */
START_TEST(wild_scales_stay_within_the_bounds_from_pairs)
{
    ocba_random random = ocba_random_new(3, 0);
    for (int trial = 0; trial < 60; trial++) {
        ocba_belief beliefs[FEW];
        double range = trial % 10 ? 1e12 : 1e140, worst = -INFINITY, rivals[FEW], sum = 0;
        for (int i = 0; i < FEW; i++) {
            beliefs[i] = belief(i ? -log_uniform(&random, 1 / range, range) : 0, 0, 0);
            beliefs[i].scale = log_uniform(&random, 1 / range, range);
            beliefs[i].dof = log_uniform(&random, 2.001, trial % 2 ? 1e12 : 10);
            if (i > 0)
                worst = fmax(worst, ocba_log_pfs((ocba_belief[]){*beliefs, beliefs[i]}, 2, 0, 0));
        }
        ocba_chances chances = ocba_chances_of(beliefs, FEW, 0, 0, rivals);
        ck_assert_double_ge(chances.log_pfs, worst * (1 + 1e-13) - TOLERANCE);
        ck_assert_double_le(chances.log_pfs, worst * (1 - 1e-13) + log(FEW - 1));
        for (int i = 1; i < FEW; i++)
            sum += rivals[i - 1];
        ck_assert_double_eq_tol(chances.pcs + sum, 1, 1e-14);
    }
}
END_TEST

/* A strong prior can make one mean 1e320 times narrower than another. */
START_TEST(scales_further_apart_than_a_double_spans)
{
    ocba_belief beliefs[] = {belief(0, _i ? 1e99 : 1e-224, 7),
                             belief(-1e99, _i ? 1e-224 : 1e99, 7)};
    double rival;
    ocba_chances chances = ocba_chances_of(beliefs, 2, 0, 0, &rival);
    assert_logs_agree(chances.log_pfs, ocba_t_log_cdf(-1, 7));
    ck_assert_double_eq_tol(chances.pcs + rival, 1, 1e-14);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("pcs");
    TCase *tests = tcase_create("pcs");
    tcase_add_loop_test(tests, matches_the_reference_in_any_unit_and_goal, 0,
                        sizeof PCS_CASES / sizeof *PCS_CASES);
    tcase_add_loop_test(tests, against_a_point_it_is_one_tail, 0, 2);
    tcase_add_test(tests, two_designs_may_swap_shapes);
    tcase_add_test(tests, every_designs_chance_matches_a_plain_integral);
    tcase_add_test(tests, narrow_rivals_share_the_chance_at_their_step);
    tcase_add_loop_test(tests, equal_designs_have_equal_chances, 0, 5);
    tcase_add_test(tests, a_tiny_pcs_stays_accurate_then_positive);
    tcase_add_test(tests, wild_scales_stay_within_the_bounds_from_pairs);
    tcase_add_loop_test(tests, scales_further_apart_than_a_double_spans, 0, 2);
    suite_add_tcase(suite, tests);
    return suite;
}
