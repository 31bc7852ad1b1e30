/* The PCS and each design's probabilities under the other questions, against posterior draws; and
 * the far tail, against the paper's question where the two are the same. */
#include "math/logs.h"
#include "math/random.h"
#include "unit/support/problems.h"
#include "unit/support/studies.h"
#include "unit/support/suite.h"

#include <math.h>

#define DESIGNS 5
#define DRAWS 50000
/* Four and a half standard errors of a share of DRAWS, at its worst. */
#define TOLERANCE 0.01

/* From the sums alone, as the method defines the posterior. */
static double draw_mean(ocba_stats stats, ocba_output_type type, ocba_random *random)
{
    double n = (double)stats.n, mean = stats.origin + stats.sum / n;
    if (type == OCBA_BINARY) {
        double ones = ocba_random_gamma(random, mean * n + 0.5);
        return ones / (ones + ocba_random_gamma(random, n - mean * n + 0.5));
    }
    double variance = stats.squares / 2 / ocba_random_gamma(random, (n + 1) / 2);
    return mean + sqrt(variance / n) * ocba_random_normal(random);
}

static bool breaks(const problem *drawn, size_t design, const ocba_constraint *c)
{
    double mean = drawn->designs[design].means[c->output];
    if (c->versus != OCBA_NONE)
        mean -= drawn->designs[c->versus].means[c->output];
    return c->side == OCBA_AT_LEAST ? mean < c->bound : mean > c->bound;
}

/* Shares of the draws. The design is the last, and the other the first. */
typedef struct {
    double right, feasible, breaks_first, better, below_interval, above_interval;
} shares;

static shares draw_shares(problem *p, ocba_selector *selector, uint64_t seed)
{
    size_t selected[DESIGNS], count = ocba_selected(selector, selected, DESIGNS),
                              last = DESIGNS - 1;
    ocba_difference difference = ocba_compare(selector, last, 0, 1);
    ocba_random random = ocba_random_new(seed, 1);
    shares sum = {0};
    for (int draw = 0; draw < DRAWS; draw++) {
        for (size_t i = 0; i < DESIGNS; i++)
            for (size_t j = 0; j < PROBLEM_OUTPUTS; j++)
                p->designs[i].means[j] =
                    draw_mean(ocba_get_output_sums(selector, i, j).stats, p->types[j], &random);
        bool feasible = true;
        for (size_t j = 0; j < p->constraint_count; j++)
            feasible = feasible && !breaks(p, last, &p->constraints[j]);
        double lead = p->designs[last].means[1] - p->designs[0].means[1];
        sum.right += !problem_is_wrong(p, selected, count) / (double)DRAWS;
        sum.feasible += feasible / (double)DRAWS;
        sum.breaks_first +=
            (p->constraint_count && breaks(p, last, p->constraints)) / (double)DRAWS;
        sum.better += (lead < -0.1) / (double)DRAWS;
        sum.below_interval += (lead < difference.low) / (double)DRAWS;
        sum.above_interval += (lead > difference.high) / (double)DRAWS;
    }
    return sum;
}

START_TEST(probabilities_match_posterior_draws)
{
    int exact = 0, bounded = 0;
    for (uint64_t seed = 0; seed < 40; seed++) {
        problem p = problem_at_random(DESIGNS, false, seed);
        ocba_selector *selector = problem_selector(&p);
        problem_run(&p, selector, (problem_farm){20 + 5 * (int64_t)seed}, seed);
        ocba_verdict verdict;
        ck_assert_int_eq(ocba_assess(selector, &verdict, NULL), OCBA_OK);
        shares drawn = draw_shares(&p, selector, seed);
        if (ocba_pcs_is_bound(selector)) {
            ck_assert_double_le(verdict.pcs, drawn.right + TOLERANCE);
            bounded += verdict.pcs > 0.3;
        } else {
            ck_assert_msg(fabs(verdict.pcs - drawn.right) < TOLERANCE, "seed %d: %g, drawn %g",
                          (int)seed, verdict.pcs, drawn.right);
            exact += verdict.pcs > 0.1 && verdict.pcs < 0.9;
        }
        size_t last = DESIGNS - 1;
        if (p.constraint_count > 0) {
            ck_assert_double_eq_tol(ocba_p_feasible(selector, last), drawn.feasible, TOLERANCE);
            ck_assert_double_eq_tol(ocba_p_breaks(selector, last, 0), drawn.breaks_first,
                                    TOLERANCE);
        }
        ck_assert_double_eq_tol(ocba_p_better(selector, last, 0, 1, OCBA_MIN, 0.1), drawn.better,
                                TOLERANCE);
        ck_assert_double_eq_tol(drawn.below_interval, 0.025, 0.0055);
        ck_assert_double_eq_tol(drawn.above_interval, 0.025, 0.0055);
        ocba_selector_free(selector);
        problem_free(&p);
    }
    /* Enough of the cases were in doubt for the comparison to mean something. */
    ck_assert_int_ge(exact, 10);
    ck_assert_int_ge(bounded, 3);
}
END_TEST

static double log10_pfs_of(ocba_selector *selector)
{
    ocba_verdict verdict;
    ck_assert_int_eq(ocba_assess(selector, &verdict, NULL), OCBA_OK);
    ck_assert(!ocba_pcs_is_bound(selector));
    ocba_selector_free(selector);
    return verdict.log10_pfs;
}

static void random_summaries(uint64_t seed, size_t k, study_summary *designs)
{
    ocba_random random = ocba_random_new(seed, 0);
    double size = pow(10, 5 * ocba_random_uniform(&random));
    for (size_t i = 0; i < k; i++)
        designs[i] = (study_summary){3 + (int64_t)(size * exp(ocba_random_normal(&random))),
                                     1e6 + 3 * ocba_random_normal(&random),
                                     exp(2 * ocba_random_normal(&random))};
}

/* Selecting all but one design is leaving out the worst, which the paper's question finds. */
START_TEST(the_far_tail_of_a_top_m_is_the_papers)
{
    double deepest = 0;
    for (uint64_t seed = 0; seed < 60; seed++) {
        study_summary designs[4], mirrored[4];
        random_summaries(seed, 4, designs);
        for (size_t i = 0; i < 4; i++)
            mirrored[i] = (study_summary){designs[i].n, -designs[i].mean, designs[i].variance};
        ocba_selector *top = study_of(4, designs), *worst = study_of(4, mirrored);
        ocba_question question = OCBA_PLAIN_QUESTION;
        question.top = 3;
        ck_assert_int_eq(ocba_set_question(top, &question), OCBA_OK);
        ocba_set_indifference(top, 0.1);
        ocba_set_indifference(worst, 0.1);
        double want = log10_pfs_of(worst);
        ck_assert_double_eq_tol(log10_pfs_of(top), want, 1e-3);
        deepest = fmin(deepest, want);
    }
    ck_assert_double_lt(deepest, -1000);
}
END_TEST

/* Whether the only dose beats the control is whether it is the better of the two. */
START_TEST(the_far_tail_over_a_control_is_the_papers)
{
    for (uint64_t seed = 0; seed < 60; seed++) {
        study_summary designs[2];
        random_summaries(seed, 2, designs);
        ocba_selector *dose = ocba_selector_new(2, OCBA_MIN), *paper = study_of(2, designs);
        ocba_constraint beats_control = {0, seed % 2 ? OCBA_AT_LEAST : OCBA_AT_MOST, 0, 0, 0};
        ocba_question question = {1, NULL, OCBA_NONE, 1, &beats_control, 1, false};
        ck_assert_int_eq(ocba_set_question(dose, &question), OCBA_OK);
        for (size_t i = 0; i < 2; i++)
            ck_assert_int_eq(ocba_set_stats(dose, i, ocba_get_stats(paper, i)), OCBA_OK);
        ck_assert_double_eq_tol(log10_pfs_of(dose), log10_pfs_of(paper), 1e-3);
    }
}
END_TEST

/* For whole shapes P(x > y) is a finite sum, but Jeffreys' are not whole. Here the reference is the
 * midpoint rule over both densities, in logs. */
static double log10_binary_overtakes(double a, double b, double rival_a, double rival_b)
{
    const int steps = 20000;
    double log_below = -INFINITY, log_total = -INFINITY;
    for (int step = 0; step < steps; step++) {
        double x = (step + 0.5) / steps;
        double own = (a - 1) * log(x) + (b - 1) * log1p(-x) + lgamma(a + b) - lgamma(a) - lgamma(b);
        double rival = (rival_a - 1) * log(x) + (rival_b - 1) * log1p(-x) +
                       lgamma(rival_a + rival_b) - lgamma(rival_a) - lgamma(rival_b);
        log_total = ocba_log_sum(log_total, rival + ocba_log_sum(log_below, own - M_LN2));
        log_below = ocba_log_sum(log_below, own);
    }
    return (log_total - 2 * log(steps)) / M_LN10;
}

START_TEST(the_far_tail_of_a_binary_objective)
{
    const ocba_output_type binary = OCBA_BINARY;
    ocba_selector *selector = ocba_selector_new(2, OCBA_MAX);
    ck_assert_int_eq(ocba_set_question(selector, &(ocba_question){1, &binary, .top = 1}), OCBA_OK);
    for (int i = 0; i < 1000; i++) {
        ocba_observe(selector, 0, i < 900);
        ocba_observe(selector, 1, i < 100);
    }
    double want = log10_binary_overtakes(900.5, 100.5, 100.5, 900.5);
    ck_assert_double_lt(want, -308);
    ck_assert_double_eq_tol(log10_pfs_of(selector), want, 0.002);
}
END_TEST

START_TEST(binary_designs_share_the_chance_of_being_best)
{
    const ocba_output_type binary = OCBA_BINARY;
    const int ones[] = {3, 0, 0, 20};
    ocba_selector *selector = ocba_selector_new(4, OCBA_MIN);
    ck_assert_int_eq(ocba_set_question(selector, &(ocba_question){1, &binary, .top = 1}), OCBA_OK);
    for (int i = 0; i < 80; i++)
        ocba_observe(selector, i % 4, i / 4 < ones[i % 4]);
    ocba_verdict verdict;
    ocba_estimate e[4];
    ck_assert_int_eq(ocba_assess(selector, &verdict, e), OCBA_OK);
    ck_assert_double_eq_tol(e[0].p_best + e[1].p_best + e[2].p_best + e[3].p_best, 1, 1e-4);
    ck_assert_double_eq_tol(e[2].p_best, verdict.pcs, 1e-4);
    ck_assert(verdict.leader == 1 && verdict.tied == 1 && e[0].p_best > e[3].p_best);
    ocba_selector_free(selector);
}
END_TEST

START_TEST(a_binary_interval_stays_within_0_and_1)
{
    const ocba_output_type binary = OCBA_BINARY;
    ocba_selector *selector = ocba_selector_new(2, OCBA_MAX);
    ck_assert_int_eq(ocba_set_question(selector, &(ocba_question){1, &binary, .top = 1}), OCBA_OK);
    for (int n = 1; n <= 200; n++) {
        ocba_observe(selector, 0, 0);
        ocba_observe(selector, 1, 1);
        ocba_output_estimate none = ocba_estimate_output(selector, 0, 0);
        ocba_output_estimate all = ocba_estimate_output(selector, 1, 0);
        ck_assert(0 < none.low && none.low < none.mean && none.mean < none.high && none.high < 1);
        ck_assert_double_eq_tol(all.high, 1 - none.low, 1e-9);
        ck_assert_double_eq_tol(none.mean, 0.5 / (n + 1), 1e-15);
        if (n == 10) /* the 97.5% point of Beta(1/2, 21/2) */
            ck_assert_double_eq_tol(none.high, 0.217, 5e-4);
    }
    ck_assert_double_le(ocba_compare(selector, 1, 0, 0).high, 1);
    ocba_selector_free(selector);
}
END_TEST

/* A bound that is out of everyone's way leaves the paper's problem, whose shares are known. */
START_TEST(target_shares_are_the_plans_for_narrow_and_wide_gaps)
{
    const double gaps[] = {0.3, 3.5, 20}, variances[] = {1, 1, 2, 0.5};
    ocba_constraint slack = {1, OCBA_AT_MOST, 1e30, 0, OCBA_NONE};
    ocba_selector *selector = ocba_selector_new(4, OCBA_MAX);
    ocba_set_question(selector, &(ocba_question){2, NULL, 0, 1, &slack, 1, false});
    double means[4], planned[4];
    for (size_t i = 0; i < 4; i++) {
        ocba_sums sums[2] = {0};
        means[i] = -gaps[_i] * (double)i;
        ocba_sums_add_summary(&sums[0], 50, means[i], variances[i]);
        ocba_sums_add_summary(&sums[1], 50, 0, 1);
        ocba_set_output_sums(selector, i, sums);
    }
    ocba_verdict verdict;
    ocba_estimate estimates[4];
    ck_assert_int_eq(ocba_assess(selector, &verdict, estimates), OCBA_OK);
    ck_assert_int_eq(ocba_plan(&(ocba_problem){OCBA_MAX, 4, means, variances, 0}, planned, NULL),
                     OCBA_OK);
    for (size_t i = 0; i < 4; i++)
        ck_assert_double_eq_tol(estimates[i].target_share, planned[i], 0.02);
    ocba_selector_free(selector);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("risk");
    TCase *tests = tcase_create("risk");
    tcase_add_test(tests, probabilities_match_posterior_draws);
    tcase_add_test(tests, the_far_tail_of_a_top_m_is_the_papers);
    tcase_add_test(tests, the_far_tail_over_a_control_is_the_papers);
    tcase_add_test(tests, the_far_tail_of_a_binary_objective);
    tcase_add_test(tests, binary_designs_share_the_chance_of_being_best);
    tcase_add_test(tests, a_binary_interval_stays_within_0_and_1);
    tcase_add_loop_test(tests, target_shares_are_the_plans_for_narrow_and_wide_gaps, 0, 3);
    suite_add_tcase(suite, tests);
    return suite;
}
