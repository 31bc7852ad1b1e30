/* One rival against the leader: the scalar solver, the vector ones, and the paper's lemmas. */
#include "math/random.h"
#include "rules/scores.h"
#include "unit/support/selector_reference.h"
#include "unit/support/suite.h"

#define REFERENCE_TOLERANCE 1e-9
#define ROUNDING 1e-11

typedef struct {
    double variance, leader_variance, n, leader_n; /* the gap is 1 */
} problem;

static double log_uniform(ocba_random *random, double low, double high)
{
    return low * pow(high / low, ocba_random_uniform(random));
}

static problem random_problem(ocba_random *random, double range)
{
    problem made = {log_uniform(random, 1 / range, range)};
    made.leader_variance = log_uniform(random, 1 / range, range);
    made.n = round(log_uniform(random, 2, 1e4));
    made.leader_n = round(log_uniform(random, 2, 1e4));
    return made;
}

static ocba_pair solve(problem p)
{
    return ocba_pair_solve(1, p.variance, p.leader_variance, p.n, p.leader_n);
}

static double objective(problem p, double x)
{
    double y = 1 - x;
    return (p.n * log1p(x * x / p.variance) + p.leader_n * log1p(y * y / p.leader_variance)) / 2;
}

START_TEST(matches_the_reference)
{
    ocba_pair want = PAIRS[_i].solution;
    ocba_pair got = ocba_pair_solve(PAIRS[_i].gap, PAIRS[_i].variance, PAIRS[_i].leader_variance,
                                    PAIRS[_i].n, PAIRS[_i].leader_n);
    ck_assert_double_eq_tol(got.x / want.x, 1, REFERENCE_TOLERANCE);
    ck_assert_double_eq_tol(got.u / want.u, 1, REFERENCE_TOLERANCE);
    ck_assert_double_eq_tol(got.leader_u / want.leader_u, 1, REFERENCE_TOLERANCE);
    ck_assert_double_eq_tol(got.rate / want.rate, 1, REFERENCE_TOLERANCE);
}
END_TEST

START_TEST(no_point_of_a_fine_grid_is_lower)
{
    ocba_random random = ocba_random_new(1, 0);
    for (int trial = 0; trial < 500; trial++) {
        problem p = random_problem(&random, 1e4);
        double lowest = INFINITY;
        for (int logit = -1000; logit <= 1000; logit++)
            lowest = fmin(lowest, objective(p, 1 / (1 + exp(logit * 0.02))));
        double rate = solve(p).rate;
        ck_assert_double_le(rate, lowest * (1 + ROUNDING));
        ck_assert_double_ge(rate, lowest * (1 - 1e-3));
    }
}
END_TEST

START_TEST(a_triple_root_is_found)
{
    ocba_pair pair = ocba_pair_solve(1, 0.25, 0.25, 7, 7);
    ck_assert_double_eq_tol(pair.x, 0.5, 1e-4);
    ck_assert_double_eq_tol(pair.rate, 7 * M_LN2, ROUNDING);
}
END_TEST

START_TEST(extremes_stay_finite)
{
    static const double sizes[] = {5e-324, 1e-300, 1e-140, 1, 1e140, 1e280};
    for (int i = 0; i < 6 * 6 * 6 * 2; i++) {
        ocba_pair pair = ocba_pair_solve(sizes[i % 6], sizes[i / 6 % 6], sizes[i / 36 % 6],
                                         i < 216 ? 2 : 9e15, i < 216 ? 9e15 : 2);
        ck_assert(pair.x >= 0 && pair.x <= 1 && pair.rate > 0 && isfinite(pair.rate));
        ck_assert(!isnan(pair.leader_u / pair.u));
    }
}
END_TEST

/* The minimiser falls from the leader's mean to the rival's as the rival's share grows. */
START_TEST(lemma_3)
{
    ocba_random random = ocba_random_new(3, 0);
    for (int trial = 0; trial < 100; trial++) {
        problem p = random_problem(&random, 1e2);
        double previous = 1;
        for (int step = -32; step <= 32; step++) {
            p.n = p.leader_n * pow(2, step);
            double x = solve(p).x;
            ck_assert(x > 0 && x < previous);
            ck_assert(step > -32 || x > 0.999);
            previous = x;
        }
        ck_assert_double_lt(previous, 0.001);
    }
}
END_TEST

/* The rate lies under each of its tangent planes, which makes it continuous, and rises with n. */
START_TEST(lemma_4)
{
    ocba_random random = ocba_random_new(4, 0);
    for (int trial = 0; trial < 2000; trial++) {
        problem p = random_problem(&random, 1e3), q = p;
        q.n *= log_uniform(&random, 0.1, 10);
        q.leader_n *= log_uniform(&random, 0.1, 10);
        ocba_pair at = solve(p);
        double tangent =
            at.rate + ((q.n - p.n) * at.u + (q.leader_n - p.leader_n) * at.leader_u) / 2;
        ck_assert_double_le(solve(q).rate, tangent * (1 + ROUNDING));
        p.n *= 1.5;
        ck_assert_double_gt(solve(p).rate, at.rate);
    }
}
END_TEST

static ocba_block random_block(ocba_random *random, double range)
{
    ocba_block block = {0};
    for (int i = 0; i < OCBA_BLOCK; i++) {
        problem p = random_problem(random, range);
        block.offset[i] = -1;
        block.variance[i] = p.variance;
        block.count[i] = p.n;
    }
    return block;
}

static void check_same_bits(ocba_scorer *scorer, const ocba_block *block,
                            const ocba_matchup *matchup, const ocba_scores *want)
{
    ocba_scores got;
    scorer(block, matchup, OCBA_ALL_LANES, &got);
    for (int i = 0; i < OCBA_BLOCK; i++)
        ck_assert(got.key[i] == want->key[i] && got.weight[i] == want->weight[i]);
}

START_TEST(vectors_agree_with_the_scalar_solver_and_each_other)
{
    ocba_selector selector = {.rule = OCBA_RULE_U};
    ocba_random random = ocba_random_new(5, 0);
    for (int trial = 0; trial < 2000; trial++) {
        double range = trial % 2 ? 1e2 : 1e20;
        problem p = random_problem(&random, range);
        ocba_matchup matchup = {&selector, .variance = p.leader_variance, .count = p.leader_n};
        ocba_block block = random_block(&random, range);
        ocba_scores scores;
        ocba_score_pairs_portable(&block, &matchup, OCBA_ALL_LANES, &scores);
        for (int i = 0; i < OCBA_BLOCK; i++) {
            ocba_pair want =
                solve((problem){block.variance[i], p.leader_variance, block.count[i], p.leader_n});
            ck_assert(fabs(scores.key[i] / want.rate - 1) < ROUNDING &&
                      fabs(scores.weight[i] * want.u / want.leader_u - 1) < ROUNDING);
        }
#ifdef __x86_64__
        if (__builtin_cpu_supports("avx2"))
            check_same_bits(ocba_score_pairs_avx2, &block, &matchup, &scores);
        if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq"))
            check_same_bits(ocba_score_pairs_avx512, &block, &matchup, &scores);
#else
        check_same_bits(ocba_score_pairs_portable, &block, &matchup, &scores);
#endif
    }
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("pair");
    TCase *cases = tcase_create("pair");
    tcase_add_loop_test(cases, matches_the_reference, 0, sizeof PAIRS / sizeof *PAIRS);
    tcase_add_test(cases, no_point_of_a_fine_grid_is_lower);
    tcase_add_test(cases, a_triple_root_is_found);
    tcase_add_test(cases, extremes_stay_finite);
    tcase_add_test(cases, lemma_3);
    tcase_add_test(cases, lemma_4);
    tcase_add_test(cases, vectors_agree_with_the_scalar_solver_and_each_other);
    suite_add_tcase(suite, cases);
    return suite;
}
