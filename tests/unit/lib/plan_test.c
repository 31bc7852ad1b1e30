#include "math/random.h"
#include "unit/support/assess_reference.h"
#include "unit/support/suite.h"

#include <math.h>

#define TOLERANCE 1e-6
enum { MOST = 10 };

typedef struct {
    double shares[MOST], known[MOST], rate;
} plan;

static plan plan_of(ocba_problem problem)
{
    plan made = {0};
    ck_assert_int_eq(ocba_plan(&problem, made.shares, &made.rate), OCBA_OK);
    ck_assert_int_eq(ocba_plan_known_variance(&problem, made.known), OCBA_OK);
    return made;
}

static void assert_same_shares(const double *got, const double *expected)
{
    for (size_t i = 0; i < MOST; i++)
        ck_assert_double_eq_tol(got[i], expected[i], TOLERANCE);
}

START_TEST(matches_the_reference_in_any_unit_offset_and_goal)
{
    static const double changes[][2] = {{1, 0}, {-1, 0}, {1e-100, 0}, {-1e100, 3e100}, {16, 1e9}};
    for (size_t c = 0; c < sizeof changes / sizeof *changes; c++) {
        double unit = changes[c][0], means[MOST], variances[MOST];
        for (size_t i = 0; i < MOST; i++) {
            means[i] = PLAN_CASES[_i].means[i] * unit + changes[c][1];
            variances[i] = PLAN_CASES[_i].variances[i] * unit * unit;
        }
        ocba_goal goal = unit > 0 ? OCBA_MAX : OCBA_MIN;
        plan made = plan_of((ocba_problem){goal, PLAN_CASES[_i].k, means, variances});
        assert_same_shares(made.shares, PLAN_CASES[_i].shares);
        assert_same_shares(made.known, PLAN_CASES[_i].known_variance_shares);
        ck_assert_double_eq_tol(made.rate / PLAN_CASES[_i].rate, 1, TOLERANCE);
    }
}
END_TEST

/* The best design is the first. */
static double rate_against(ocba_problem problem, const double *shares, size_t rival)
{
    return ocba_pair_solve(-problem.means[rival], problem.variances[rival], problem.variances[0],
                           shares[rival], shares[0])
        .rate;
}

/* The least rate is concave in the shares, and the rivals' rates are equal. So the plan is the best
 * if no small shift between the leader and the rivals can raise all of them. */
static void assert_optimal(ocba_problem problem, plan made)
{
    double sum = made.shares[0], below = 0, above = 0;
    for (size_t i = 1; i < problem.k; i++) {
        sum += made.shares[i];
        ck_assert_double_eq_tol(rate_against(problem, made.shares, i) / made.rate, 1, TOLERANCE);
        double gap = -problem.means[i], v = problem.variances[i], lead = problem.variances[0];
        ocba_pair less = ocba_pair_solve(gap, v, lead, made.shares[i] * 0.9999, made.shares[0]);
        ocba_pair more = ocba_pair_solve(gap, v, lead, made.shares[i] * 1.0001, made.shares[0]);
        below += less.leader_u / less.u;
        above += more.leader_u / more.u;
    }
    ck_assert_double_eq_tol(sum, 1, 1e-14);
    ck_assert_double_lt(below, 1);
    ck_assert_double_gt(above, 1);
}

START_TEST(random_plans_are_optimal_with_and_without_a_jump)
{
    ocba_random random = ocba_random_new(1, 0);
    for (int trial = 0; trial < 400; trial++) {
        double means[MOST], variances[MOST], gap = pow(10, 6 * ocba_random_uniform(&random) - 3);
        for (size_t i = 0; i < MOST; i++) {
            means[i] = i ? -gap * exp(ocba_random_normal(&random)) : 0;
            variances[i] = exp(2 * ocba_random_normal(&random));
        }
        ocba_problem problem = {OCBA_MAX, 2 + trial % (MOST - 1), means, variances};
        assert_optimal(problem, plan_of(problem));
    }
}
END_TEST

START_TEST(equal_rivals_jump_together)
{
    double means[MOST], variances[MOST];
    for (size_t i = 0; i < MOST; i++) {
        means[i] = i ? -10 : 0;
        variances[i] = 1;
    }
    plan made = plan_of((ocba_problem){OCBA_MAX, MOST, means, variances});
    for (size_t i = 0; i < MOST; i++)
        ck_assert_double_eq_tol(made.shares[i], 1.0 / MOST, TOLERANCE);
}
END_TEST

START_TEST(indifference_widens_every_gap_and_parts_a_tie)
{
    double variances[] = {1, 2, 3, 4};
    plan with = plan_of((ocba_problem){OCBA_MIN, 4, (double[]){3, 1, 1, 2}, variances, 0.5});
    plan widened = plan_of((ocba_problem){OCBA_MIN, 4, (double[]){3.5, 1, 1.5, 2.5}, variances});
    assert_same_shares(with.shares, widened.shares);
    assert_same_shares(with.known, widened.known);
    ck_assert_double_eq_tol(with.rate, widened.rate, 1e-12);
}
END_TEST

START_TEST(extreme_problems_still_give_shares)
{
    static const double sizes[] = {1e-300, 1e-30, 1, 1e30, 1e300};
    for (int code = 0; code < 625; code++) {
        double means[] = {0, -sizes[code % 5], -sizes[code / 5 % 5]};
        double variances[] = {sizes[code / 25 % 5], sizes[code / 125], 1};
        plan made = plan_of((ocba_problem){OCBA_MAX, 3, means, variances});
        ck_assert_double_eq_tol(made.shares[0] + made.shares[1] + made.shares[2], 1, 1e-14);
        ck_assert_double_eq_tol(made.known[0] + made.known[1] + made.known[2], 1, 1e-14);
        for (int i = 0; i < 3; i++)
            ck_assert(made.shares[i] >= 0 && made.known[i] >= 0);
        ck_assert(made.rate > 0 && isfinite(made.rate));
    }
}
END_TEST

START_TEST(bad_problems_are_refused)
{
    double means[] = {1, 0}, variances[] = {1, 1}, shares[] = {7, 7};
    ocba_problem bad[] = {
        {OCBA_MAX, 1, means, variances},
        {OCBA_MAX, 2, NULL, variances},
        {OCBA_MAX, 2, (double[]){NAN, 0}, variances},
        {OCBA_MAX, 2, (double[]){1, INFINITY}, variances},
        {OCBA_MAX, 2, means, (double[]){1, 0}},
        {OCBA_MAX, 2, means, (double[]){INFINITY, 1}},
        {OCBA_MAX, 2, means, variances, -1},
        {OCBA_MAX, 2, means, variances, NAN},
        {(ocba_goal)2, 2, means, variances},
    };
    for (size_t i = 0; i < sizeof bad / sizeof *bad; i++) {
        ck_assert_int_eq(ocba_plan(&bad[i], shares, NULL), OCBA_INVALID);
        ck_assert_int_eq(ocba_plan_known_variance(&bad[i], shares), OCBA_INVALID);
    }
    ocba_problem tie = {OCBA_MAX, 2, (double[]){1, 1}, variances};
    ck_assert_int_eq(ocba_plan(&tie, shares, NULL), OCBA_UNDEFINED);
    ck_assert_int_eq(ocba_plan_known_variance(&tie, shares), OCBA_UNDEFINED);
    ck_assert(shares[0] == 7 && shares[1] == 7);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("plan");
    TCase *tests = tcase_create("plan");
    tcase_add_loop_test(tests, matches_the_reference_in_any_unit_offset_and_goal, 0,
                        sizeof PLAN_CASES / sizeof *PLAN_CASES);
    tcase_add_test(tests, random_plans_are_optimal_with_and_without_a_jump);
    tcase_add_test(tests, equal_rivals_jump_together);
    tcase_add_test(tests, indifference_widens_every_gap_and_parts_a_tie);
    tcase_add_test(tests, extreme_problems_still_give_shares);
    tcase_add_test(tests, bad_problems_are_refused);
    suite_add_tcase(suite, tests);
    return suite;
}
