/* The caches change no pick: not against a plain pass, and not against a rebuilt selector. */
#include "unit/support/plain_rule.h"
#include "unit/support/studies.h"
#include "unit/support/suite.h"

#include <stdlib.h>

#define ROUNDING 1e-9
#define MAX_IN_FLIGHT 16

typedef struct {
    ocba_selector *tuned;
    plain_study plain;
    study_truth truth;
    size_t flying[MAX_IN_FLIGHT], in_flight;
} twins;

static void observe_both(twins *pair, size_t design)
{
    double value = study_draw(&pair->truth, design);
    ocba_observe(pair->tuned, design, value);
    plain_observe(&pair->plain, design, value);
}

static twins twins_new(study_truth truth, ocba_rule rule, double indifference)
{
    twins pair = {ocba_selector_new(truth.k, OCBA_MAX), plain_new(truth.k, rule, indifference),
                  truth};
    ocba_set_rule(pair.tuned, rule);
    ocba_set_indifference(pair.tuned, indifference);
    for (size_t i = 0; i < 3 * truth.k; i++)
        observe_both(&pair, i % truth.k);
    return pair;
}

static void twins_free(twins *pair)
{
    ocba_selector_free(pair->tuned);
    plain_free(&pair->plain);
    study_truth_free(&pair->truth);
}

/* One pick, checked if asked. Results come back in random order once `in_flight` are out. */
static void step(twins *pair, size_t in_flight, bool check)
{
    size_t design = ocba_next(pair->tuned).design;
    plain_pick want = check ? plain_next(&pair->plain) : (plain_pick){design};
    if (design != want.design && want.margin > ROUNDING)
        ck_abort_msg("picked %zu, not %zu, at a margin of %g", design, want.design, want.margin);
    pair->plain.designs[design].pending++;
    pair->flying[pair->in_flight++] = design;
    if (pair->in_flight < in_flight)
        return;
    size_t back = ocba_random_bits(&pair->truth.random) % pair->in_flight;
    observe_both(pair, pair->flying[back]);
    pair->flying[back] = pair->flying[--pair->in_flight];
}

/* Kind 1 has constant rivals, kind 2 a constant leader too, and kind 3 rounded outcomes. */
static study_truth truth_of_kind(size_t k, int kind, uint64_t seed)
{
    study_truth truth = study_truth_new(k, kind == 3 ? 1 : 0, seed);
    for (size_t i = 2; (kind == 1 || kind == 2) && i < k; i += 3)
        truth.sds[i] = 0;
    if (kind == 2) {
        truth.means[1] = 3;
        truth.sds[1] = 0;
    }
    return truth;
}

static const size_t SIZES[] = {3, 10, 70, 200};

START_TEST(picks_match_a_plain_pass)
{
    for (int variant = 0; variant < 16; variant++) {
        twins pair = twins_new(truth_of_kind(SIZES[_i], variant % 4, 16 * _i + variant),
                               variant & 4 ? OCBA_RULE_U_PLUS : OCBA_RULE_U, variant % 3 ? 0 : 0.1);
        for (int i = 0; i < 1000; i++) {
            step(&pair, variant & 8 ? MAX_IN_FLIGHT : 1, true);
            if (i == 500) {
                size_t closed = SIZES[_i] - 1;
                ocba_set_availability(pair.tuned, closed, OCBA_CLOSED);
                pair.plain.designs[closed].closed = true;
            }
        }
        twins_free(&pair);
    }
}
END_TEST

/* OCBA_LONG_TESTS=1 makes it ten million updates. */
START_TEST(picks_do_not_drift)
{
    size_t updates = getenv("OCBA_LONG_TESTS") ? 10000000 : 50000;
    twins pair = twins_new(truth_of_kind(70, 1, 99), _i ? OCBA_RULE_U_PLUS : OCBA_RULE_U, 0);
    for (size_t i = 0; i < updates; i++)
        step(&pair, 4, i % 50 == 0 || i + 1000 > updates);
    twins_free(&pair);
}
END_TEST

/* Anything that a study's owner may do between two picks. */
static void meddle(ocba_selector *selector, study_truth *truth)
{
    size_t k = ocba_design_count(selector), design = ocba_random_bits(&truth->random) % k;
    uint64_t choice = ocba_random_bits(&truth->random) % 200;
    if (choice < 6)
        ocba_set_availability(selector, design, choice < 4 ? OCBA_OPEN : choice - 3);
    else if (choice < 10)
        ocba_set_pending(selector, design, (int64_t)choice - 6);
    else if (choice == 10)
        ocba_set_stats(selector, design, (ocba_stats){0});
    else if (choice == 11)
        ocba_set_prior(selector, design, (ocba_prior){1, 2, 3, 4});
    else if (choice == 12 && k < truth->k)
        ocba_add_designs(selector, 1);
    else if (choice == 13)
        ocba_set_indifference(selector, design % 2 ? 0.2 : 0);
    else if (choice == 14)
        ocba_set_n0(selector, 2 + (int64_t)design % 2);
    else if (choice < 30)
        ocba_observe(selector, design, study_draw(truth, design));
}

START_TEST(a_rebuilt_selector_picks_the_same)
{
    for (int kind = 0; kind < 4; kind++) {
        size_t k = kind % 2 ? 63 : 7;
        study_truth truth = truth_of_kind(k + 3, kind, 4 * _i + kind);
        ocba_selector *selector = ocba_selector_new(k, kind < 3 ? OCBA_MAX : OCBA_MIN);
        ocba_set_rule(selector, _i);
        for (int i = 0; i < 800; i++) {
            meddle(selector, &truth);
            ocba_selector *rebuilt = study_rebuilt(selector);
            ocba_pick want = ocba_next(rebuilt), got = ocba_next(selector);
            ck_assert(got.design == want.design && got.reason == want.reason &&
                      ocba_leader(selector) == ocba_leader(rebuilt));
            ocba_selector_free(rebuilt);
            if (got.design != OCBA_NONE)
                ocba_observe(selector, got.design, study_draw(&truth, got.design));
        }
        ocba_selector_free(selector);
        study_truth_free(&truth);
    }
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("rivals");
    TCase *cases = tcase_create("rivals");
    tcase_set_timeout(cases, 600);
    tcase_add_loop_test(cases, picks_match_a_plain_pass, 0, sizeof SIZES / sizeof *SIZES);
    tcase_add_loop_test(cases, picks_do_not_drift, 0, 2);
    tcase_add_loop_test(cases, a_rebuilt_selector_picks_the_same, 0, OCBA_RULE_EQUAL + 1);
    suite_add_tcase(suite, cases);
    return suite;
}
