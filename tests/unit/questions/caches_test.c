/* Under every question, what a selector says depends on its data and not on its history; and its
 * picks are those of a plain pass over all threats. */
#include "unit/support/problems.h"
#include "unit/support/suite.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define MOST_DESIGNS 48
#define MOST_IN_FLIGHT 12
/* Problems in each test. Raise it after a change to the caches. */
#ifndef SEEDS
#define SEEDS 20
#endif

typedef struct {
    problem p; /* its k is the designs so far */
    ocba_selector *selector;
    ocba_rule rule;
    ocba_stop stop;
    ocba_availability availability[MOST_DESIGNS];
    int64_t issued[MOST_DESIGNS];
    ocba_observation out[MOST_IN_FLIGHT];
    size_t out_count;
    ocba_random random;
} study;

static void configure(const study *s, ocba_selector *selector)
{
    ck_assert_int_eq(ocba_set_rule(selector, s->rule), OCBA_OK);
    ck_assert_int_eq(ocba_set_stop(selector, s->stop, 0.6), OCBA_OK);
}

/* As after a restart. Paired values are loaded in the opposite order. */
static ocba_selector *rebuilt(const study *s)
{
    ocba_selector *copy = problem_selector(&s->p);
    configure(s, copy);
    for (size_t i = s->p.k; i-- > 0;) {
        double values[PROBLEM_OUTPUTS];
        ocba_sums sums[PROBLEM_OUTPUTS];
        for (int64_t r = s->issued[i]; r > 0; r--)
            if (ocba_get_replication(s->selector, i, r, values))
                ocba_record(copy, (ocba_observation){i, values, r});
        for (size_t j = 0; j < PROBLEM_OUTPUTS; j++)
            sums[j] = ocba_get_output_sums(s->selector, i, j);
        if (!s->p.common_seeds)
            ocba_set_output_sums(copy, i, sums);
        ocba_set_pending(copy, i, ocba_get_pending(s->selector, i));
        ocba_set_availability(copy, i, s->availability[i]);
    }
    return copy;
}

static bool by_chance(study *s, double chance)
{
    return ocba_random_uniform(&s->random) < chance;
}

static void take_one_back(study *s, uint64_t seed)
{
    size_t back = ocba_random_bits(&s->random) % s->out_count;
    ocba_observation done = s->out[back];
    s->out[back] = s->out[--s->out_count];
    if (by_chance(s, 0.05)) {
        ocba_set_pending(s->selector, done.design, ocba_get_pending(s->selector, done.design) - 1);
        return;
    }
    double values[PROBLEM_OUTPUTS];
    problem_draw(&s->p, seed, done.design, done.replication, values);
    /* Rounding makes constant designs and ties, and cubing turns the guard on. */
    for (size_t j = 0; j < PROBLEM_OUTPUTS; j++)
        values[j] = seed % 5 == 0   ? round(values[j])
                    : seed % 5 == 1 ? pow(values[j], 3)
                                    : values[j];
    done.values = values;
    ck_assert_int_eq(ocba_record(s->selector, done), OCBA_OK);
}

static void disturb(study *s, size_t most_designs)
{
    size_t design = ocba_random_bits(&s->random) % s->p.k;
    if (by_chance(s, 0.02)) {
        s->availability[design] = ocba_random_bits(&s->random) % 3;
        ocba_set_availability(s->selector, design, s->availability[design]);
    }
    if (s->p.common_seeds && s->issued[design] > 0 && by_chance(s, 0.05))
        ocba_remove_replication(s->selector, design,
                                1 + (int64_t)(ocba_random_bits(&s->random) % s->issued[design]));
    if (s->p.k < most_designs && by_chance(s, 0.02)) {
        ck_assert_int_eq(ocba_add_designs(s->selector, 1), OCBA_OK);
        ocba_set_known_objective(s->selector, s->p.k, s->p.designs[s->p.k].known);
        s->p.k++;
    }
}

static bool same(double a, double b)
{
    return a == b || (isnan(a) && isnan(b));
}

static void compare_assessments(ocba_selector *selector, ocba_selector *copy)
{
    ocba_verdict ours, theirs;
    ocba_estimate estimates[2][MOST_DESIGNS];
    ck_assert_int_eq(ocba_assess(selector, &ours, estimates[0]), OCBA_OK);
    ck_assert_int_eq(ocba_assess(copy, &theirs, estimates[1]), OCBA_OK);
    ck_assert(same(ours.log10_pfs, theirs.log10_pfs) && ours.tied == theirs.tied);
    ck_assert(isnan(ours.pcs) || (ours.pcs >= 0 && ours.pcs <= 1));
    for (size_t i = 0; i < ocba_design_count(copy); i++)
        ck_assert(same(estimates[0][i].low, estimates[1][i].low) &&
                  same(estimates[0][i].target_share, estimates[1][i].target_share));
    ck_assert(same(ocba_samples_to_stop(selector, estimates[0]),
                   ocba_samples_to_stop(copy, estimates[1])));
}

static void run_and_compare(uint64_t seed, bool common_seeds)
{
    static const ocba_rule RULES[] = {OCBA_RULE_U_PLUS, OCBA_RULE_U, OCBA_RULE_U_PLUS, OCBA_RULE_K};
    size_t most_designs = seed % 3 == 0 ? 36 : 10, in_flight = seed % 2 ? 1 : MOST_IN_FLIGHT;
    study s = {.p = problem_at_random(most_designs, common_seeds, seed),
               .rule = RULES[seed % 4],
               .stop = seed % 7 < 3   ? OCBA_STOP_CONFIDENCE
                       : seed % 7 < 5 ? OCBA_STOP_NONE
                                      : OCBA_STOP_PROVEN,
               .random = ocba_random_new(seed, 2)};
    s.p.k -= 5;
    s.selector = problem_selector(&s.p);
    if (ocba_set_stop(s.selector, s.stop, 0.6) == OCBA_UNSUPPORTED) /* paired binary values */
        s.stop = OCBA_STOP_CONFIDENCE;
    configure(&s, s.selector);
    for (int step = 1; step <= 400; step++) {
        ocba_selector *copy = rebuilt(&s);
        size_t ours[MOST_DESIGNS], theirs[MOST_DESIGNS];
        size_t count = ocba_selected(s.selector, ours, MOST_DESIGNS);
        bool agree = count == ocba_selected(copy, theirs, MOST_DESIGNS) &&
                     !memcmp(ours, theirs, count * sizeof *ours) &&
                     ocba_stop_met(s.selector) == ocba_stop_met(copy);
        if (step % 200 == 0)
            compare_assessments(s.selector, copy);
        size_t design = ocba_next(s.selector).design;
        if (!agree || design != ocba_next(copy).design)
            ck_abort_msg("seed %d differs at step %d", (int)seed, step);
        ocba_selector_free(copy);
        if (design != OCBA_NONE) {
            if (s.availability[design] != OCBA_OPEN)
                ck_abort_msg("seed %d picks a design that is not open", (int)seed);
            s.out[s.out_count++] = (ocba_observation){design, NULL, ++s.issued[design]};
        }
        if (s.out_count == in_flight || (design == OCBA_NONE && s.out_count > 0))
            take_one_back(&s, seed);
        disturb(&s, most_designs);
    }
    ocba_selector_free(s.selector);
    problem_free(&s.p);
}

START_TEST(history_leaves_no_trace)
{
    for (uint64_t seed = 0; seed < SEEDS; seed++)
        run_and_compare(seed, _i == 1);
}
END_TEST

/* ---- The pcs stop ---- */

typedef struct {
    int yes, no;
} answers;

static void check_pcs_stop(ocba_selector *selector, void *context)
{
    answers *seen = context;
    ocba_verdict verdict;
    for (size_t i = 0; i < ocba_design_count(selector); i++)
        if (ocba_get_stats(selector, i).n < 3)
            return;
    ocba_set_stop(selector, OCBA_STOP_PCS, 0.8);
    bool met = ocba_stop_met(selector);
    ocba_set_stop(selector, OCBA_STOP_NONE, 0);
    ocba_assess(selector, &verdict, NULL);
    if (met != (verdict.pcs >= 0.8))
        ck_abort_msg("the stop says %d at a PCS of %g", met, verdict.pcs);
    *(met ? &seen->yes : &seen->no) += 1;
}

START_TEST(the_pcs_stop_is_met_when_the_pcs_is)
{
    answers seen = {0};
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        problem p = problem_at_random(6, seed % 4 == 0, seed);
        ocba_selector *selector = problem_selector(&p);
        problem_run(&p, selector, (problem_farm){120, .watch = check_pcs_stop, .context = &seen},
                    seed);
        ocba_selector_free(selector);
        problem_free(&p);
    }
    ck_assert(seen.yes > 200 && seen.no > 200);
}
END_TEST

/* ---- A plain pass, for the top 3 numbers with one bound on another ---- */

#define PLAIN_DESIGNS 40
#define PLAIN_TOP 3
#define PLAIN_BOUND 0.5
#define PLAIN_TOLERANCE 0.1
#define PLAIN_INDIFFERENCE 0.05

typedef struct {
    double key;
    size_t first, second;
    double share; /* of the first */
} plain_claim;

static double plain_key(double rate, double count)
{
    return rate + log(count * sqrt(rate + M_1_PI));
}

static plain_claim bound_claim(ocba_selector *selector, size_t design, double gap)
{
    ocba_output_estimate own = ocba_estimate_output(selector, design, 1);
    double rate = ((double)own.n - 1) / 2 * log1p(gap * gap / own.variance);
    return (plain_claim){gap > 0 ? plain_key(rate, (double)own.n) : -INFINITY, design, design, 1};
}

static plain_claim pair_claim(ocba_selector *selector, size_t selected, size_t rival)
{
    ocba_output_estimate a = ocba_estimate_output(selector, selected, 0);
    ocba_output_estimate b = ocba_estimate_output(selector, rival, 0);
    double gap = a.mean - b.mean + PLAIN_INDIFFERENCE, weight = (double)a.n - 1;
    if (gap <= 0)
        return (plain_claim){-INFINITY};
    ocba_pair pair = ocba_pair_solve(gap, b.variance, a.variance, (double)b.n - 1, weight);
    return (plain_claim){plain_key(pair.rate, fmin((double)a.n, (double)b.n)), selected, rival,
                         weight * pair.leader_u / 2 / pair.rate};
}

static size_t plain_pick(ocba_selector *selector, double total)
{
    size_t selected[PLAIN_TOP], count = ocba_selected(selector, selected, PLAIN_TOP);
    plain_claim weakest = {INFINITY};
    for (size_t place = 0; place < count; place++) {
        double n = (double)ocba_get_stats(selector, selected[place]).n;
        if (n * n * PLAIN_TOP < total && n < weakest.key)
            weakest = (plain_claim){n, selected[place]};
    }
    if (weakest.key < INFINITY)
        return weakest.first;
    for (size_t i = 0; i < PLAIN_DESIGNS; i++) {
        double over = ocba_estimate_output(selector, i, 1).mean - PLAIN_BOUND;
        bool is_selected = false;
        for (size_t place = 0; place < count; place++)
            is_selected = is_selected || selected[place] == i;
        plain_claim own = bound_claim(selector, i, PLAIN_TOLERANCE + (is_selected ? -over : over));
        for (size_t place = 0; place < PLAIN_TOP; place++) {
            plain_claim other =
                is_selected || count < PLAIN_TOP ? own : pair_claim(selector, selected[place], i);
            plain_claim strongest = other.key > own.key ? other : own;
            weakest = strongest.key < weakest.key ? strongest : weakest;
        }
    }
    return fmod(0.6180339887498949 * total, 1) < weakest.share ? weakest.first : weakest.second;
}

START_TEST(picks_are_those_of_a_plain_pass)
{
    problem p = problem_new(PLAIN_DESIGNS);
    ocba_random random = ocba_random_new(1, (uint64_t)_i);
    for (size_t i = 0; i < p.k; i++)
        for (size_t j = 0; j < 2; j++)
            p.designs[i].means[j] = 0.5 * ocba_random_normal(&random);
    p.top = PLAIN_TOP;
    p.indifference = PLAIN_INDIFFERENCE;
    problem_constrain(&p, 1, OCBA_AT_MOST, PLAIN_BOUND, PLAIN_TOLERANCE, OCBA_NONE);
    ocba_selector *selector = problem_selector(&p);
    for (int total = 0; total < 2000; total++) {
        size_t want = total < 3 * PLAIN_DESIGNS ? OCBA_NONE : plain_pick(selector, total);
        size_t design = ocba_next(selector).design;
        if (want != OCBA_NONE && design != want)
            ck_abort_msg("pick %d is %zu, and should be %zu", total, design, want);
        double values[PROBLEM_OUTPUTS];
        problem_draw(&p, (uint64_t)_i, design, total, values);
        ocba_record(selector, (ocba_observation){design, values});
    }
    ocba_selector_free(selector);
    problem_free(&p);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("caches");
    TCase *tests = tcase_create("caches");
    tcase_add_loop_test(tests, history_leaves_no_trace, 0, 2);
    tcase_add_test(tests, the_pcs_stop_is_met_when_the_pcs_is);
    tcase_add_loop_test(tests, picks_are_those_of_a_plain_pass, 0, 2);
    suite_add_tcase(suite, tests);
    return suite;
}
