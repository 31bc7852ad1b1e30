/* A trial by its protocol: strata, looks, and stops that hold. */
#include "math/random.h"
#include "unit/support/suite.h"

#include "ocba.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { K = 4, SEVERITIES = 2, SITES = 5, LEVELS = SEVERITIES + SITES };

static const double MEANS[K] = {0, 0.3, 0.6, 0.4};

static ocba_selector *selector;
static ocba_trial *trial;
static ocba_random chance;

static void end_trial(void)
{
    ocba_trial_free(trial);
    ocba_selector_free(selector);
    trial = NULL;
    selector = NULL;
}

static void begin_trial(ocba_protocol protocol, uint64_t stream)
{
    end_trial();
    selector = ocba_selector_new(K, OCBA_MAX);
    trial = ocba_trial_new(selector);
    chance = ocba_random_new(1, stream);
    ck_assert_int_eq(ocba_trial_set_protocol(trial, &protocol), OCBA_OK);
}

static size_t enrol(ocba_strata strata, double *probabilities)
{
    size_t design;
    ocba_status status =
        ocba_trial_enrol(trial, strata, ocba_random_uniform(&chance), probabilities, &design);
    if (status != OCBA_OK)
        ck_abort_msg("%s", ocba_status_text(status));
    return design;
}

static ocba_review report(size_t design, double value)
{
    ocba_review review;
    ocba_observe(selector, design, value); /* which also ends the subject's wait */
    ocba_trial_review(trial, &review);
    return review;
}

static ocba_review treat(size_t design)
{
    return report(design, MEANS[design] + 0.7 * ocba_random_normal(&chance));
}

START_TEST(without_a_protocol_it_assigns_as_the_plain_function_does)
{
    const double floors[K] = {0.3};
    int64_t assigned[K] = {0};
    begin_trial((ocba_protocol){0}, 0);
    ocba_trial_set_arm(trial, 0, (ocba_arm){.min_share = floors[0]});
    for (int subject = 0; subject < 100; subject++) {
        double plain[K], got[K];
        ocba_assignment_probabilities(selector, assigned, floors, plain);
        size_t design = enrol((ocba_strata){0}, got);
        ck_assert_mem_eq(got, plain, sizeof got);
        ck_assert_int_eq(ocba_trial_get_arm(trial, design).enrolled, ++assigned[design]);
        if (subject % 7)
            treat(design);
    }
}
END_TEST

/* Adds the squares of what each level's count of each design differs by from the level's part of
 * that design's subjects: the imbalance that a table of baseline characteristics shows. */
static void add_imbalance(bool balanced, uint64_t run, double *by_severity, double *by_site)
{
    enum { SUBJECTS = 120 };
    ocba_balance balances[LEVELS][K] = {{{0}}};
    double counts[LEVELS][K] = {{0}}, sizes[LEVELS] = {0};
    begin_trial((ocba_protocol){0}, run);
    for (int subject = 0; subject < SUBJECTS; subject++) {
        size_t severity = ocba_random_bits(&chance) % SEVERITIES;
        size_t site = SEVERITIES + ocba_random_bits(&chance) % SITES;
        ocba_balance *levels[] = {balances[severity], balances[site]};
        double probabilities[K];
        size_t design = enrol((ocba_strata){levels, balanced ? 2 : 0}, probabilities);
        counts[severity][design]++;
        counts[site][design]++;
        sizes[severity]++;
        sizes[site]++;
        treat(design);
    }
    for (size_t level = 0; level < LEVELS; level++)
        for (size_t i = 0; i < K; i++) {
            double due = sizes[level] * (double)ocba_trial_get_arm(trial, i).enrolled / SUBJECTS;
            *(level < SEVERITIES ? by_severity : by_site) += pow(counts[level][i] - due, 2);
        }
}

/* Over 500 runs each ratio has a standard error under 0.01. */
START_TEST(strata_halve_the_imbalance_of_a_plain_draw)
{
    double severity[2] = {0}, site[2] = {0};
    for (uint64_t run = 0; run < 500; run++)
        for (int balanced = 0; balanced < 2; balanced++)
            add_imbalance(balanced, run, &severity[balanced], &site[balanced]);
    double by_severity = sqrt(severity[1] / severity[0]), by_site = sqrt(site[1] / site[0]);
    if (getenv("SHOW_RATES"))
        printf("imbalance kept: %.2f by severity, %.2f by site\n", by_severity, by_site);
    ck_assert_double_le(by_severity, 0.5);
    ck_assert_double_le(by_site, 0.5);
}
END_TEST

START_TEST(a_deficit_leans_the_draw_but_opens_no_closed_design)
{
    const int64_t looks[] = {1000};
    begin_trial((ocba_protocol){.looks = looks, .look_count = 1}, 0);
    for (size_t i = 0; i < K; i++)
        for (int n = 0; n < 3; n++)
            treat(i);
    ocba_set_availability(selector, 3, OCBA_CLOSED);
    /* The trial has no dues as a whole, so a deficit is half the level's due less what it got. */
    ocba_balance severe[K] = {{4, 0}, {0, 0}, {0, 9}, {14, 0}}, north[K] = {{0, 0}};
    double got[K];
    size_t design = enrol((ocba_strata){(ocba_balance *[]){severe, north}, 2}, got);
    const double weights[K] = {2.0 / 3 + 1, 2.0 / 3, 0.2 / 3, 0};
    for (size_t i = 0; i < K; i++)
        ck_assert_double_eq_tol(got[i], weights[i] / 2.4, 1e-12);
    ck_assert_double_eq_tol(north[1].due, 1.0 / 3, 1e-12);
    ck_assert_double_eq(north[design].got, 1);
    ck_assert_double_eq(north[3].due, 0);
}
END_TEST

START_TEST(probabilities_change_only_at_looks)
{
    const int64_t looks[] = {40, 80};
    begin_trial((ocba_protocol){.budget = 120, .looks = looks, .look_count = 2}, 0);
    ocba_trial_set_arm(trial, 0, (ocba_arm){.min_share = 0.2});
    double before[K] = {0.25, 0.25, 0.25, 0.25}, got[K];
    for (int outcomes = 0; outcomes < 120; outcomes++) {
        size_t design = enrol((ocba_strata){0}, got);
        double change = 0;
        for (size_t i = 0; i < K; i++)
            change += fabs(got[i] - before[i]);
        if (outcomes >= 3 * K) { /* past the starting block */
            ck_assert_int_eq(change > 0, outcomes == 40 || outcomes == 80);
            ck_assert_double_ge(got[0], 0.2);
            memcpy(before, got, sizeof got);
        }
        size_t look = outcomes + 1 == 40 ? 1 : outcomes + 1 == 80 ? 2 : 0;
        ck_assert_uint_eq(treat(design).look, look);
    }
}
END_TEST

START_TEST(between_looks_a_closed_share_is_divided_and_a_new_design_gets_an_equal_one)
{
    const int64_t looks[] = {10, 1000};
    const double shares[K] = {0.1, 0.2, 0.3, 0.4}, want[K + 1] = {0.125, 0.25, 0.375, 0, 0.25};
    begin_trial((ocba_protocol){.looks = looks, .look_count = 2}, 0);
    ocba_trial_set_progress(trial, (ocba_progress){.looks_passed = 1});
    for (size_t i = 0; i < K; i++)
        ocba_trial_set_arm(trial, i, (ocba_arm){.look_share = shares[i]});
    ocba_set_availability(selector, 3, OCBA_CLOSED);
    ocba_add_designs(selector, 1);
    double got[K + 1];
    ck_assert_int_eq(ocba_trial_probabilities(trial, got), OCBA_OK);
    for (size_t i = 0; i <= K; i++)
        ck_assert_double_eq_tol(got[i], want[i], 1e-12);
}
END_TEST

/* Three values a design, which leave the last one far ahead. Gives the last review. */
static ocba_review make_a_clear_leader(void)
{
    ocba_review review = {0};
    ocba_set_stop(selector, OCBA_STOP_PCS, 0.9);
    for (int n = 0; n < 3; n++)
        for (size_t i = 0; i < K; i++)
            review = report(i, n + (i == K - 1 ? 100 : 0));
    return review;
}

START_TEST(a_stop_holds_until_the_trial_is_resumed)
{
    double probabilities[K];
    begin_trial((ocba_protocol){.stops_hold = true}, 0);
    ck_assert_int_eq(make_a_clear_leader().stop, OCBA_STOPPED_BY_PCS);
    ck_assert_int_eq(report(K - 1, -300).stop, OCBA_CONTINUE);
    ck_assert(!ocba_stop_met(selector));
    ck_assert_int_eq(ocba_trial_decision(trial), OCBA_STOPPED_BY_PCS);
    ck_assert_int_eq(ocba_trial_get_progress(trial).held_since, 12);
    ck_assert_int_eq(ocba_trial_probabilities(trial, probabilities), OCBA_UNDEFINED);
    ocba_trial_resume(trial);
    ck_assert_int_eq(ocba_trial_probabilities(trial, probabilities), OCBA_OK);
}
END_TEST

START_TEST(a_stop_waits_for_the_next_look)
{
    const int64_t looks[] = {14};
    begin_trial((ocba_protocol){.looks = looks, .look_count = 1, .stops_hold = true}, 0);
    ck_assert_int_eq(make_a_clear_leader().stop, OCBA_CONTINUE);
    ck_assert_int_eq(report(0, 1).stop, OCBA_CONTINUE);
    ck_assert_int_eq(report(0, 1).stop, OCBA_STOPPED_BY_PCS);
}
END_TEST

/* Gives the design n outcomes of that mean and a variance of 1. */
static void give(size_t design, int64_t n, double mean)
{
    ocba_stats stats = {0};
    ocba_stats_add_summary(&stats, n, mean, 1);
    ocba_set_stats(selector, design, stats);
}

static ocba_review review_now(void)
{
    ocba_review review;
    ck_assert_int_eq(ocba_trial_review(trial, &review), OCBA_OK);
    return review;
}

/* With 200 outcomes each, a difference has a standard error of 0.1, so its chance of passing 0.2
 * is 0.1 at 0.072. */
START_TEST(futility_needs_every_open_dose_to_be_hopeless)
{
    double sign = _i == OCBA_MAX ? 1 : -1;
    begin_trial((ocba_protocol){.has_control = true, .futility = {0.2, 0.1, 0, _i}}, 0);
    give(0, 200, 0);
    give(1, 200, sign * 0.06);
    give(2, 200, sign * 0.085);
    give(3, 2, sign * -50);
    ck_assert_int_eq(review_now().stop, OCBA_CONTINUE);
    ocba_set_availability(selector, 2, OCBA_CLOSED);
    ck_assert_int_eq(review_now().stop, OCBA_CONTINUE);
    give(3, 3, sign * -50);
    ck_assert_int_eq(review_now().stop, OCBA_STOPPED_FOR_FUTILITY);
}
END_TEST

/* With 100 outcomes, the chance that a mean is over 1 is 0.95 at 1.165. */
START_TEST(an_unsafe_dose_is_closed_at_a_look_but_the_control_never)
{
    const int64_t looks[] = {350, 450};
    begin_trial(
        (ocba_protocol){.looks = looks, .look_count = 2, .has_control = true, .close_at = {0.95}},
        0);
    ocba_question question = OCBA_PLAIN_QUESTION;
    question.constraint_count = 1;
    question.constraints = &(ocba_constraint){0, OCBA_AT_MOST, 1, 0, OCBA_NONE};
    ck_assert_int_eq(ocba_set_question(selector, &question), OCBA_OK);
    give(0, 100, 5);
    give(1, 100, 1.15);
    give(2, 100, 1.18);
    ocba_closure closure;
    ck_assert(ocba_trial_is_unsafe(trial, 2, &closure));
    ck_assert_uint_eq(review_now().closure_count, 0);
    give(3, 100, 9);
    ocba_review review = review_now();
    ck_assert_uint_eq(review.closure_count, 2);
    ck_assert_uint_eq(review.closures[0].design, 2);
    ck_assert_double_eq_tol(review.closures[0].probability, 0.963, 0.002);
    double probabilities[K];
    ck_assert_int_eq(ocba_trial_probabilities(trial, probabilities), OCBA_OK);
    ck_assert_double_eq_tol(probabilities[0] + probabilities[1], 1, 1e-12);

    give(1, 200, 1.15);
    ck_assert_uint_eq(review_now().closure_count, 1);
    ck_assert_int_eq(ocba_trial_decision(trial), OCBA_NO_OPEN_DESIGNS);
}
END_TEST

/* The outcome is harm, which has not been seen. By the prior, a dose with three subjects is 93%
 * sure to be over a bound of 1 in 1,000, and 98% sure to be worse than the large control. */
START_TEST(no_dose_is_given_up_on_the_prior_of_a_binary_output)
{
    const ocba_output_type binary = OCBA_BINARY;
    const ocba_constraint rare = {0, OCBA_AT_MOST, 0.001, 0, OCBA_NONE};
    begin_trial((ocba_protocol){0}, 0);
    ocba_set_question(selector, &(ocba_question){1, &binary, 0, 1, &rare, 1, false});
    ocba_protocol protocol = {
        .has_control = true, .futility = {0, 0.1, 0, OCBA_MIN}, .close_at = {0.9}};
    ck_assert_int_eq(ocba_trial_set_protocol(trial, &protocol), OCBA_OK);
    for (int i = 0; i < 5000; i++)
        ocba_observe(selector, 0, 0);
    for (size_t i = 0; i < 3 * K; i++) {
        ocba_review review = report(i % K, 0);
        ck_assert(review.closure_count == 0 && review.stop == OCBA_CONTINUE);
    }
    ck_assert_double_gt(ocba_p_breaks(selector, 1, 0), 0.9);
    ck_assert_uint_eq(report(1, 1).closure_count, 1);
}
END_TEST

START_TEST(bad_arguments_change_nothing)
{
    double probabilities[K];
    size_t design;
    begin_trial((ocba_protocol){0}, 0);
    ocba_protocol falling = {.looks = (int64_t[]){5, 5}, .look_count = 2};
    ck_assert_int_eq(ocba_trial_set_protocol(trial, &falling), OCBA_INVALID);
    ck_assert_int_eq(ocba_trial_set_arm(trial, K, (ocba_arm){0}), OCBA_INVALID);
    ck_assert_int_eq(ocba_trial_set_arm(trial, 0, (ocba_arm){.min_share = NAN}), OCBA_INVALID);
    ck_assert_int_eq(ocba_trial_discharge(trial, 0), OCBA_INVALID);
    ck_assert_int_eq(ocba_trial_enrol(trial, (ocba_strata){0}, 1, probabilities, &design),
                     OCBA_INVALID);
    for (size_t i = 0; i < K; i++)
        ck_assert_int_eq(ocba_get_pending(selector, i), 0);
}
END_TEST

Suite *test_suite(void)
{
    Suite *suite = suite_create("trial");
    TCase *tests = tcase_create("protocol");
    tcase_add_checked_fixture(tests, NULL, end_trial);
    tcase_add_test(tests, without_a_protocol_it_assigns_as_the_plain_function_does);
    tcase_add_test(tests, strata_halve_the_imbalance_of_a_plain_draw);
    tcase_add_test(tests, a_deficit_leans_the_draw_but_opens_no_closed_design);
    tcase_add_test(tests, probabilities_change_only_at_looks);
    tcase_add_test(tests,
                   between_looks_a_closed_share_is_divided_and_a_new_design_gets_an_equal_one);
    tcase_add_test(tests, a_stop_holds_until_the_trial_is_resumed);
    tcase_add_test(tests, a_stop_waits_for_the_next_look);
    tcase_add_loop_test(tests, futility_needs_every_open_dose_to_be_hopeless, OCBA_MAX,
                        OCBA_MIN + 1);
    tcase_add_test(tests, an_unsafe_dose_is_closed_at_a_look_but_the_control_never);
    tcase_add_test(tests, no_dose_is_given_up_on_the_prior_of_a_binary_output);
    tcase_add_test(tests, bad_arguments_change_nothing);
    tcase_set_timeout(tests, 60);
    suite_add_tcase(suite, tests);
    return suite;
}
