/* The beta distribution, quantiles, and the quadrature over one unknown, against closed forms. */
#include "math/beta.h"
#include "math/distribution.h"
#include "math/expectation.h"
#include "math/logs.h"
#include "math/student.h"
#include "unit/support/suite.h"

/* With whole shapes, the beta's lower tail is a binomial's upper one. */
static double log_binomial_tail(double x, int a, int b)
{
    double log_sum = -INFINITY, n = a + b - 1;
    for (int j = a; j <= n; j++)
        log_sum = ocba_log_sum(log_sum, lgamma(n + 1) - lgamma(j + 1) - lgamma(n - j + 1) +
                                            j * log(x) + (n - j) * log1p(-x));
    return log_sum;
}

START_TEST(beta_tails_are_binomial_sums)
{
    const int shapes[] = {1, 2, 7, 60, 3000};
    const double points[] = {1e-12, 0.003, 0.2, 0.5, 0.52, 0.97};
    for (int i = 0; i < 5; i++) {
        for (int j = 0; j < 5; j++) {
            for (int p = 0; p < 6; p++) {
                double want = log_binomial_tail(points[p], shapes[i], shapes[j]);
                ck_assert_double_eq_tol(ocba_beta_log_below(points[p], shapes[i], shapes[j]), want,
                                        1e-9);
                if (p > 0)
                    ck_assert_double_eq_tol(
                        ocba_beta_log_above(1 - points[p], shapes[j], shapes[i]), want, 1e-9);
            }
        }
    }
    ck_assert_double_eq_tol(exp(ocba_beta_log_below(0.1, 0.5, 0.5)), M_2_PI * asin(sqrt(0.1)),
                            1e-11);
    ck_assert(ocba_beta_log_below(-0.1, 2, 3) == -INFINITY && ocba_beta_log_below(1.1, 2, 3) == 0);
}
END_TEST

/* The two methods meet at a shape of a million. */
START_TEST(large_shapes_join_small_ones)
{
    ocba_distribution d = ocba_beta(1e6, 3e6);
    for (int z = -30; z <= 5; z++) {
        double x = d.centre + z * d.scale;
        ck_assert_double_eq_tol(ocba_beta_log_below(x, 1e6, 3e6),
                                ocba_beta_log_below(x, nextafter(1e6, 2e6), 3e6), 1e-7);
    }
    ck_assert_double_eq_tol(exp(ocba_beta_log_below(0.5, 4e15, 4e15)), 0.5, 1e-6);
}
END_TEST

START_TEST(quantiles_invert_the_tails)
{
    const ocba_distribution all[] = {ocba_beta(0.5, 3.5),
                                     ocba_beta(40.5, 7.5),
                                     ocba_beta(0.5, 1e9),
                                     ocba_beta(2e7, 5e9),
                                     ocba_student(3, 0.1, 4),
                                     ocba_student(-2, 5, 900),
                                     ocba_signed(ocba_beta(9.5, 20.5), -1)};
    const double odds[] = {-25, -4, -0.1, 0, 2, 9};
    for (int i = 0; i < 7; i++) {
        for (int j = 0; j < 6; j++) {
            double x = ocba_quantile(&all[i], odds[j]);
            ck_assert_double_eq_tol(ocba_log_below(&all[i], x) - ocba_log_above(&all[i], x),
                                    odds[j], 1e-5);
        }
    }
    for (int j = 0; j < 6; j++) {
        double x = ocba_quantile_of_least(all + 4, 2, odds[j]);
        double log_above = ocba_log_above(&all[4], x) + ocba_log_above(&all[5], x);
        ck_assert_double_eq_tol(ocba_log_complement(log_above) - log_above, odds[j], 1e-5);
    }
}
END_TEST

static double step_at(void *context, double log_odds)
{
    return log_odds < *(double *)context ? 0 : -INFINITY;
}

START_TEST(a_step_is_found_wherever_it_is)
{
    double places[] = {-900, -40, -3.3, 0.123, 5};
    for (int i = 0; i < 5; i++)
        ck_assert_double_eq_tol(ocba_log_expectation(step_at, &places[i]),
                                -ocba_log_sum(0, -places[i]), 5e-4);
}
END_TEST

/* Differences of normals are normal, and of Cauchy variables Cauchy. */
START_TEST(differences_have_their_closed_forms)
{
    const double gaps[] = {-2, 0, 1, 12, 300};
    for (int i = 0; i < 5; i++) {
        ocba_distribution x = ocba_student(gaps[i], 0.6, 1e15), y = ocba_student(0, 0.8, 1e15);
        ck_assert_double_eq_tol(ocba_log_difference_below(&x, &y, 0),
                                ocba_t_log_cdf(-gaps[i], 1e15), 1e-4);
        x.dof = y.dof = 1;
        ck_assert_double_eq_tol(ocba_log_difference_below(&x, &y, 0),
                                ocba_t_log_cdf(-gaps[i] / 1.4, 1), 1e-4);
    }
    ocba_distribution uniform = ocba_beta(1, 1);
    ck_assert_double_eq_tol(exp(ocba_log_difference_below(&uniform, &uniform, -0.4)), 0.18, 1e-5);
}
END_TEST

START_TEST(an_interval_leaves_its_tails)
{
    const ocba_distribution pairs[][2] = {{ocba_student(5, 1, 4), ocba_student(1, 0.9, 3)},
                                          {ocba_student(0, 1e-3, 50), ocba_student(7, 30, 4)},
                                          {ocba_beta(0.5, 3.5), ocba_beta(3.5, 0.5)},
                                          {ocba_beta(0.5, 10.5), ocba_beta(0.5, 10.5)},
                                          {ocba_beta(30.5, 70.5), ocba_beta(2.5, 8.5)}};
    for (int i = 0; i < 5; i++) {
        const ocba_distribution *x = &pairs[i][0], *y = &pairs[i][1];
        double interval[2];
        ocba_difference_interval(x, y, 0.025, interval);
        ck_assert_double_eq_tol(exp(ocba_log_difference_below(x, y, interval[0])), 0.025, 0.001);
        ck_assert_double_eq_tol(exp(ocba_log_difference_below(x, y, interval[1])), 0.975, 0.001);
    }
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("distribution");
    TCase *tests = tcase_create("distribution");
    tcase_add_test(tests, beta_tails_are_binomial_sums);
    tcase_add_test(tests, large_shapes_join_small_ones);
    tcase_add_test(tests, quantiles_invert_the_tails);
    tcase_add_test(tests, a_step_is_found_wherever_it_is);
    tcase_add_test(tests, differences_have_their_closed_forms);
    tcase_add_test(tests, an_interval_leaves_its_tails);
    suite_add_tcase(suite, tests);
    return suite;
}
