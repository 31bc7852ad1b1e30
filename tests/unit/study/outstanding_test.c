/* A farm that is cut off early, on a made-up clock: is the bias of its quick runs noticed? */
#include "unit/study/fixture.h"

#include "study/lifecycle.h"
#include "study/report/report.h"
#include "study/results.h"
#include "study/simulation/work.h"

#include <math.h>
#include <stdio.h>

enum { DESIGNS = 5, JOBS = 96, MOST_RUNS = 4000, FARMS = 12 };
static const double CUT_OFF_SECONDS = 6;

struct run {
    struct lease_row lease;
    double value, ends_at;
    bool is_back;
};

struct farm {
    struct study *study;
    ocba_random random;
    bool slow_runs_are_high;
    struct run runs[MOST_RUNS];
    size_t count;
};

/* The first design is best, thanks to its wide spread. */
static void start_run(struct farm *farm, double now)
{
    struct offer offer;
    if (!work_offer(farm->study, NULL, at_second(now), &offer, 1))
        return;
    double noise = ocba_random_normal(&farm->random);
    double other_noise = ocba_random_normal(&farm->random);
    double value = offer.lease.design == 0 ? 0.3 + 3 * noise : noise;
    double seconds = 3 * exp(1.5 * (farm->slow_runs_are_high ? noise : other_noise));
    ck_assert_uint_lt(farm->count, MOST_RUNS);
    farm->runs[farm->count++] = (struct run){offer.lease, value, now + seconds};
}

static struct run *next_to_end(struct farm *farm)
{
    struct run *next = NULL;
    for (struct run *run = farm->runs; run < farm->runs + farm->count; run++)
        if (!run->is_back && (!next || run->ends_at < next->ends_at))
            next = run;
    return next;
}

static void work_until(struct farm *farm, double cut_off)
{
    for (struct run *run; (run = next_to_end(farm)) && run->ends_at < cut_off;) {
        struct observation_row result = {
            .lease = run->lease.id, .value = run->value, .n = 1, .variance = NAN};
        struct observation_row earlier;
        struct actor worker = {.now = at_second(run->ends_at).wall};
        ck_assert_int_eq(study_observe(farm->study, worker, &result, &earlier), ACCEPTED);
        run->is_back = true;
        start_run(farm, run->ends_at);
    }
}

static void start_farm(struct farm *farm, int number, bool slow_runs_are_high)
{
    struct study_row row = fixture_row();
    snprintf(row.name, sizeof row.name, "farm-%d", number);
    row.design_count = DESIGNS;
    row.settings.budget = 1000;
    *farm = (struct farm){fixture_create(row), ocba_random_new(1, (uint64_t)number),
                          slow_runs_are_high};
    for (int job = 0; job < JOBS; job++)
        start_run(farm, 0);
    work_until(farm, CUT_OFF_SECONDS);
}

static struct report *report_at(struct farm *farm, double second)
{
    fixture_commit(farm->study);
    return report_new(fixture_store(), &farm->study->row, at_second(second).wall);
}

static int count_warned(bool slow_runs_are_high)
{
    static struct farm farm;
    int warned = 0;
    for (int number = 0; number < FARMS; number++) {
        start_farm(&farm, number, slow_runs_are_high);
        for (struct run *run = farm.runs; run < farm.runs + farm.count; run++)
            if (!run->is_back)
                work_release(farm.study, (struct claim){run->lease.id}, at_second(CUT_OFF_SECONDS),
                             &run->lease);
        /* A day later: leases that were given back have not been running meanwhile. */
        struct report *report = report_at(&farm, 86400);
        ck_assert_int_eq(report->outstanding.waiting, farm.study->row.pending);
        for (size_t i = 0; i < report->warning_count; i++)
            warned += strcmp(report->warnings[i].code, "slow_results") == 0;
        report_free(report);
    }
    return warned;
}

START_TEST(slow_runs_with_high_values_are_always_noticed)
{
    ck_assert_int_eq(count_warned(true), FARMS);
}
END_TEST

/* At a true rate of 2%, three or more of twelve has a chance of 0.15%. */
START_TEST(run_times_unrelated_to_values_seldom_warn)
{
    ck_assert_int_le(count_warned(false), 2);
}
END_TEST

START_TEST(the_answer_in_order_is_that_of_the_values_before_each_gap)
{
    static struct farm farm;
    start_farm(&farm, 0, true);
    work_until(&farm, 40);
    ocba_selector *fair = ocba_selector_new(DESIGNS, OCBA_MAX);
    bool past_gap[DESIGNS] = {0};
    int64_t observed = 0;
    for (const struct run *run = farm.runs; run < farm.runs + farm.count; run++) {
        past_gap[run->lease.design] |= !run->is_back;
        if (!past_gap[run->lease.design]) {
            ocba_observe(fair, run->lease.design, run->value);
            observed++;
        }
    }
    ocba_verdict expected;
    ocba_assess(fair, &expected, NULL);
    ocba_selector_free(fair);

    struct report *report = report_at(&farm, 40);
    const struct in_order *found = &report->outstanding.in_order;
    ck_assert(found->known);
    ck_assert_int_lt(observed, farm.study->row.observed);
    ck_assert_int_eq(found->observed, observed);
    ck_assert_uint_eq(found->verdict.leader, expected.leader);
    ck_assert_double_eq_tol(found->verdict.pcs, expected.pcs, 1e-9);
    for (size_t i = 0; i < DESIGNS; i++) /* the report's own data are put back */
        ck_assert_int_eq(ocba_get_sums(report->study->selector, i).singles,
                         ocba_get_sums(farm.study->selector, i).singles);
    report_free(report);
}
END_TEST

/* Two workers take fifty leases each, whose runs last 10 ms. Only the second has reported. */
START_TEST(leases_that_are_only_queued_are_not_slow)
{
    enum { BATCH = 50 };
    struct study_row row = fixture_row();
    row.settings.budget = 1000;
    row.settings.rule = OCBA_RULE_EQUAL;
    row.settings.n0 = 100;
    struct farm *farm = &(struct farm){fixture_create(row), ocba_random_new(1, 0)};
    for (int i = 0; i < 2 * BATCH; i++)
        start_run(farm, 0);
    for (struct run *run = farm->runs + BATCH; run < farm->runs + farm->count; run++) {
        struct observation_row result = {.lease = run->lease.id,
                                         .value = run->value,
                                         .n = 1,
                                         .variance = NAN,
                                         .duration = 0.01},
                               earlier;
        study_observe(farm->study, (struct actor){.now = at_second(0.5).wall}, &result, &earlier);
    }
    struct report *soon = report_at(farm, 0.6), *much_later = report_at(farm, 60);
    ck_assert(!soon->outstanding.slow.found);
    ck_assert(much_later->outstanding.slow.found);
    report_free(soon);
    report_free(much_later);
}
END_TEST

Suite *test_suite(void)
{
    TCase *tests = fixture_case("outstanding");
    tcase_add_test(tests, slow_runs_with_high_values_are_always_noticed);
    tcase_add_test(tests, run_times_unrelated_to_values_seldom_warn);
    tcase_add_test(tests, the_answer_in_order_is_that_of_the_values_before_each_gap);
    tcase_add_test(tests, leases_that_are_only_queued_are_not_slow);
    Suite *suite = suite_create("outstanding");
    suite_add_tcase(suite, tests);
    return suite;
}
