/* The picks of revision 2: around a slow design, under the guard, and in a crowd. */
#include "selector/selector.h"
#include "unit/support/studies.h"
#include "unit/support/suite.h"

static ocba_selector *latest(size_t k, ocba_rule rule, int64_t budget)
{
    ocba_selector *selector = ocba_selector_new(k, OCBA_MAX);
    ocba_set_revision(selector, 2);
    ocba_set_rule(selector, rule);
    ocba_set_budget(selector, budget);
    return selector;
}

static double skewed_draw(study_truth *truth, size_t design)
{
    return exp(study_draw(truth, design) / 2);
}

START_TEST(without_a_stop_ocba_u_is_still_the_papers_rule)
{
    study_truth truth = study_truth_new(30, 0, 1);
    ocba_selector *now = latest(30, OCBA_RULE_U, 2000), *then = ocba_selector_new(30, OCBA_MAX);
    for (int i = 0; i < 2000; i++) {
        size_t design = ocba_next(now).design;
        ck_assert_uint_eq(design, ocba_next(then).design);
        double value = skewed_draw(&truth, design);
        ocba_observe(now, design, value);
        ocba_observe(then, design, value);
    }
    ck_assert(ocba_check_skewed(now).guarded && !ocba_check_skewed(then).guarded);
    ocba_selector_free(now);
    ocba_selector_free(then);
    study_truth_free(&truth);
}
END_TEST

/* The first `slow` designs never report. Returns the picks made before the selector waits. */
static int run_without(ocba_selector *selector, size_t slow, int most)
{
    ocba_random random = ocba_random_new(3, 0);
    for (int picks = 0; picks < most; picks++) {
        size_t design = ocba_next(selector).design;
        if (design == OCBA_NONE)
            return picks;
        if (design >= slow)
            ocba_observe(selector, design, (double)design / 2 + ocba_random_normal(&random));
    }
    return most;
}

START_TEST(the_rule_starts_around_a_slow_design_and_keeps_it_a_part)
{
    ocba_selector *selector = latest(10, _i, 160);
    ck_assert_int_eq(run_without(selector, 1, 160), 130 + 3); /* 0.81 of 160, and its first three */
    ck_assert_int_eq(ocba_get_pending(selector, 0), 3);
    ck_assert_int_lt(ocba_get_stats(selector, 1).n, 10);
    study_observe_all(selector, 0, 3, (double[]){3, 5, 7});
    ck_assert_uint_eq(ocba_next(selector).design, 0);
    ocba_selector_free(selector);
}
END_TEST

START_TEST(nothing_is_kept_back_unless_it_can_help)
{
    ocba_selector *cases[] = {latest(10, OCBA_RULE_U, 0), latest(10, OCBA_RULE_EQUAL, 160),
                              latest(2, OCBA_RULE_U, 160), latest(10, OCBA_RULE_U, 160)};
    for (int i = 0; i < 4; i++) {
        ck_assert_int_eq(run_without(cases[i], i == 3 ? 7 : 1, 160), 160);
        ocba_selector_free(cases[i]);
    }
}
END_TEST

/* ---- Against plain passes, written from docs/method.md ---- */

static double sample_mean(const ocba_design *design)
{
    return design->stats.origin + design->stats.sum / (double)design->stats.n;
}

static double plain_variance(ocba_selector *selector, const ocba_design *design)
{
    double n = (double)design->stats.n, pooled = ocba_pooled_variance(selector);
    double v = design->stats.squares > 0 ? design->stats.squares / (n - 1) : pooled / n;
    return v + fmax(0, pooled - v) * selector->guard_reach / (selector->guard_reach + n);
}

static size_t plain_guarded_pick(ocba_selector *selector, size_t leader)
{
    const ocba_design *best = &selector->designs[leader];
    double weight = 0, lowest = INFINITY;
    size_t pick = leader;
    for (size_t i = 0; i < selector->k; i++) {
        const ocba_design *rival = &selector->designs[i];
        if (i == leader)
            continue;
        ocba_pair pair = ocba_pair_solve(
            sample_mean(best) - sample_mean(rival), plain_variance(selector, rival),
            plain_variance(selector, best), ocba_count(rival) - 1, ocba_count(best) - 1);
        double key = pair.rate + log(ocba_count(rival) * sqrt(pair.rate + M_1_PI));
        weight += pair.leader_u / pair.u;
        pick = key < lowest ? i : pick;
        lowest = fmin(key, lowest);
    }
    return weight > 1 || pow(ocba_count(best), 2) < selector->census.observed ? leader : pick;
}

START_TEST(guarded_picks_match_a_plain_pass)
{
    size_t k = _i ? 70 : 9; /* only the larger keeps bounds */
    study_truth truth = study_truth_new(k, 0, 4);
    truth.sds[3] = 0;
    ocba_selector *selector = latest(k, OCBA_RULE_U_PLUS, 0);
    for (size_t i = 0; i < 18 * k; i++) /* too many for a crowd */
        ocba_observe(selector, i % k, skewed_draw(&truth, i % k));
    for (int i = 0; i < 1500; i++) {
        size_t want = plain_guarded_pick(selector, ocba_leader(selector));
        ck_assert(ocba_is_guarded(selector) && ocba_next(selector).design == want);
        ocba_observe(selector, want, skewed_draw(&truth, want));
    }
    ocba_selector_free(selector);
    study_truth_free(&truth);
}
END_TEST

/* With a stop no variance is moderated, and the breadth is 1. */
START_TEST(a_crowds_rivals_have_every_other_pick_by_their_keys)
{
    study_truth truth = study_truth_new(100, 0, 5);
    ocba_selector *selector = latest(100, OCBA_RULE_U_PLUS, 0);
    ocba_set_stop(selector, OCBA_STOP_PCS, 1 - 1e-9);
    study_run(selector, &truth, 300);
    int checked = 0;
    for (int total = 300; total < 2400; total++) {
        const ocba_design *best = &selector->designs[ocba_leader(selector)], *want = NULL;
        double lowest = INFINITY;
        for (const ocba_design *rival = selector->designs; rival < selector->designs + 100;
             rival++) {
            double n = ocba_count(rival), gap = sample_mean(best) - sample_mean(rival);
            double rate =
                (n - 1) / 2 * log1p(gap * gap / plain_variance(selector, rival) * n / (n - 1));
            double key = rival == best ? INFINITY : rate + log(n * sqrt(rate + M_1_PI));
            want = key < lowest ? rival : want;
            lowest = fmin(key, lowest);
        }
        bool untested = best->stats.n < 10;
        size_t design = ocba_next(selector).design;
        const ocba_design *picked = &selector->designs[design];
        ck_assert(untested ? picked == best : picked == want || (total % 2 == 0 && picked == best));
        checked += picked == want;
        ocba_observe(selector, design, study_draw(&truth, design));
    }
    ck_assert_int_gt(checked, 1000);
    ocba_selector_free(selector);
    study_truth_free(&truth);
}
END_TEST

/* Two rivals with equal means, among designs whose variances are alike or else far apart. */
START_TEST(a_crowd_borrows_variance_only_where_it_is_alike)
{
    enum { K = 101 };
    study_summary designs[K] = {{200, 0, 1}, {3, -0.5, 0.01}, {3, -1.5, 1}};
    for (int i = 3; i < K; i++)
        designs[i] = (study_summary){3, -1e4, _i ? 1 : pow(10, i % 9 - 7)};
    designs[3].n++; /* an odd total, so that it is the rivals' turn */
    ocba_selector *selector = study_of(K, designs);
    ocba_set_revision(selector, 2);
    ocba_set_rule(selector, OCBA_RULE_U_PLUS);
    ck_assert_uint_eq(ocba_next(selector).design, _i ? 1 : 2);
    ocba_selector_free(selector);
}
END_TEST

/* ---- Picks are a function of the settings and the data ---- */

START_TEST(a_rebuilt_selector_picks_and_assigns_the_same)
{
    enum { MOST = 100 };
    size_t k = _i % 2 ? MOST : 6, out[8], count = 0;
    study_truth truth = study_truth_new(k, _i % 3 ? 0 : 1, _i);
    ocba_selector *selector = latest(k, _i < 6 ? OCBA_RULE_U_PLUS : _i % 4, 700);
    ocba_set_stop(selector, _i / 2 % 4, 0.5);
    for (int step = 0; step < 600; step++) {
        ocba_selector *rebuilt = study_rebuilt(selector);
        ocba_pick want = ocba_next(rebuilt), got = ocba_next(selector);
        ck_assert(got.design == want.design && got.reason == want.reason);
        ck_assert(ocba_stop_met(selector) == ocba_stop_met(rebuilt));
        if (step % 25 == 0) { /* an audit knows neither the stop nor the budget */
            int64_t assigned[MOST] = {9};
            double here[MOST] = {0}, there[MOST] = {0};
            ocba_set_stop(rebuilt, OCBA_STOP_NONE, 0);
            ocba_set_budget(rebuilt, 0);
            ocba_assignment_probabilities(selector, assigned, NULL, here);
            ocba_assignment_probabilities(rebuilt, assigned, NULL, there);
            ck_assert_mem_eq(here, there, sizeof here);
        }
        ocba_selector_free(rebuilt);
        if (got.design != OCBA_NONE)
            out[count++] = got.design;
        if (count == 8 || (got.design == OCBA_NONE && count > 0)) {
            size_t back = ocba_random_bits(&truth.random) % count;
            ocba_observe(selector, out[back],
                         _i % 3 == 1 ? skewed_draw(&truth, out[back])
                                     : study_draw(&truth, out[back]));
            out[back] = out[--count];
        }
    }
    ocba_selector_free(selector);
    study_truth_free(&truth);
}
END_TEST

START_TEST(a_crowd_picks_the_same_in_any_unit)
{
    static const double UNITS[][2] = {{1e130, 0}, {1e-130, 0}, {-3, 1000}};
    study_truth truth = study_truth_new(300, 0, 6);
    ocba_selector *plain = latest(300, OCBA_RULE_U_PLUS, 3000);
    ocba_selector *scaled = latest(300, OCBA_RULE_U_PLUS, 3000);
    scaled->goal = UNITS[_i][0] < 0 ? OCBA_MIN : OCBA_MAX;
    for (int i = 0; i < 3000; i++) {
        size_t design = ocba_next(plain).design;
        ck_assert(ocba_next(scaled).design == design);
        double value = study_draw(&truth, design);
        ocba_observe(plain, design, value);
        ocba_observe(scaled, design, UNITS[_i][0] * value + UNITS[_i][1]);
    }
    ocba_selector_free(plain);
    ocba_selector_free(scaled);
    study_truth_free(&truth);
}
END_TEST

/* Also with whole numbers, with a stop, and with no variation at all. */
START_TEST(a_pick_in_a_large_crowd_visits_few_designs)
{
    const size_t k = 10000;
    study_truth truth = study_truth_new(k, _i == 1 ? 2 : 0, 7);
    for (size_t i = 0; i < k && _i == 3; i++)
        truth.sds[i] = 0;
    ocba_selector *selector = latest(k, OCBA_RULE_U_PLUS, 4 * (int64_t)k);
    ocba_set_stop(selector, _i == 2 ? OCBA_STOP_CONFIDENCE : OCBA_STOP_NONE, 0.95);
    study_run(selector, &truth, 3 * k);
    uint64_t before = ocba_work_done(selector);
    for (size_t i = 0; i < k; i++) {
        study_run(selector, &truth, 1);
        ocba_stop_met(selector);
    }
    ck_assert_uint_lt(ocba_work_done(selector) - before, 200 * k);
    ocba_selector_free(selector);
    study_truth_free(&truth);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("picks");
    TCase *cases = tcase_create("picks");
    tcase_set_timeout(cases, 600);
    tcase_add_test(cases, without_a_stop_ocba_u_is_still_the_papers_rule);
    tcase_add_loop_test(cases, the_rule_starts_around_a_slow_design_and_keeps_it_a_part, 0,
                        OCBA_RULE_EQUAL);
    tcase_add_test(cases, nothing_is_kept_back_unless_it_can_help);
    tcase_add_loop_test(cases, guarded_picks_match_a_plain_pass, 0, 2);
    tcase_add_test(cases, a_crowds_rivals_have_every_other_pick_by_their_keys);
    tcase_add_loop_test(cases, a_crowd_borrows_variance_only_where_it_is_alike, 0, 2);
    tcase_add_loop_test(cases, a_rebuilt_selector_picks_and_assigns_the_same, 0, 12);
    tcase_add_loop_test(cases, a_crowd_picks_the_same_in_any_unit, 0, 3);
    tcase_add_loop_test(cases, a_pick_in_a_large_crowd_visits_few_designs, 0, 4);
    suite_add_tcase(suite, cases);
    return suite;
}
