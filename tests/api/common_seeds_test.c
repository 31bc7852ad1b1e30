/* Common seeds: which seed a replication gets, and that the answer rests on the values that stand.
 */
#include "api/harness/steps.h"

#include <math.h>

#define COMMON "'common_seeds': true, 'seed': 1"

/* Noise that replication r shares among the designs, and a little of each design's own. */
static double value_of(int design, int replication)
{
    return 0.1 * design + sin(replication * 12.9898) +
           0.05 * sin((design + 2) * replication * 78.233);
}

static json_t *send(int design, int replication, double value)
{
    return ok("POST " S "/observations {'design': '%c', 'replication': %d, 'value': %.17g}",
              'a' + design, replication, value);
}

static void send_table(int designs, int replications)
{
    for (int r = 1; r <= replications; r++)
        for (int design = 0; design < designs; design++)
            send(design, r, value_of(design, r));
}

static json_t *answer(void)
{
    static const char *const fields[] = {"observed",  "selected", "pcs",
                                         "log10_pfs", "pairing",  "designs"};
    json_t *now = status();
    const char *name;
    json_t *value;
    void *next;
    json_object_foreach_safe(now, next, name, value)
    {
        bool kept = false;
        for (size_t i = 0; i < COUNT_OF(fields); i++)
            kept |= !strcmp(name, fields[i]);
        if (!kept)
            json_object_del(now, name);
    }
    return now;
}

START_TEST(a_replication_has_one_seed_for_every_design_even_one_added_later)
{
    expect(create_study(COMMON), "{'rule': 'ocba-u-plus', 'common_seeds': true}");
    ok("POST " S "/designs {'designs': ['c']}");
    restart();
    long seeds[4] = {0};
    json_t *leases = at(ok("POST " S "/next {'count': 9}"), "leases");
    ck_assert_uint_eq(json_array_size(leases), 9);
    FOR_EACH (lease, leases) {
        long replication = integer(lease, "replication");
        ck_assert_int_le(replication, 3);
        ck_assert(!seeds[replication] || seeds[replication] == integer(lease, "seed"));
        seeds[replication] = integer(lease, "seed");
    }
    ck_assert(seeds[1] != seeds[2] && seeds[2] != seeds[3] && seeds[1] != seeds[3]);
}
END_TEST

START_TEST(the_answer_depends_only_on_the_values_that_stand)
{
    create_study(COMMON ", 'designs': ['a', 'b', 'c'], 'budget': 1000");
    send_table(3, 20);
    json_t *in_order = answer();
    expect(in_order, "{'selected': ['c'], 'observed': 60}");

    answered(204, "DELETE " S);
    create_study(COMMON ", 'designs': ['a', 'b', 'c'], 'budget': 1000");
    send(0, 7, 1e9);
    send(1, 5, -3);
    send(2, 40, 8);
    ok("POST " S "/observations/1/corrections {'value': %.17g, 'reason': 'r'}", value_of(0, 7));
    status();
    ok("POST " S "/observations/2/corrections {'void': true, 'reason': 'r'}");
    ok("POST " S "/observations/3/corrections {'void': true, 'reason': 'r'}");
    for (int i = 0; i < 60; i++) {
        int shuffled = i * 37 % 60;
        send(shuffled % 3, shuffled / 3 + 1, value_of(shuffled % 3, shuffled / 3 + 1));
        status();
    }
    expect_same(answer(), in_order);
    crash_and_restart();
    expect_same(answer(), in_order);
}
END_TEST

START_TEST(the_status_says_what_pairing_saves)
{
    create_study(COMMON ", 'budget': 1000");
    expect(status(), "{'pairing': {'saving': null}}");
    send_table(2, 40);
    /* The variances are 0.5 in all, and 0.00125 apart. The cautious term adds 1 in 39. */
    ck_assert(number(status(), "pairing/saving") > 20);
    expect(status(), "{'warning_codes': []}");
}
END_TEST

START_TEST(it_warns_when_pairing_saves_nothing)
{
    create_study(COMMON ", 'budget': 1000");
    for (int r = 1; r <= 200; r++) {
        send(0, r, sin(r * 12.9898));
        send(1, r, 1 + sin(r * 78.233));
    }
    expect(status(), "{'warning_codes': ['pairing_saves_nothing']}");
}
END_TEST

START_TEST(it_warns_of_identical_designs_without_an_indifference)
{
    for (int indifference = 0; indifference < 2; indifference++) {
        create_study(COMMON ", 'indifference': %d", indifference);
        for (int i = 0; i < 40; i++)
            send(i % 2, i / 2 + 1, value_of(0, i / 2 + 1));
        ck_assert(warns("gave the same value in every replication") == !indifference);
        answered(204, "DELETE " S);
    }
}
END_TEST

START_TEST(a_study_with_separate_seeds_is_told_when_its_values_are_paired)
{
    create_study("'budget': 1000");
    send_table(2, 30);
    ck_assert(warns("common_seeds"));
    answered(204, "DELETE " S);
    create_study("'budget': 60, 'seed': 1");
    work_to_finish(4);
    ck_assert(!warns("common_seeds"));
}
END_TEST

START_TEST(what_cannot_be_paired_is_refused_by_name)
{
    refused(422, "unsupported", "/kind", "POST /v1/studies %s",
            study_body(COMMON ", 'kind': 'trial'"));
    create_study(COMMON);
    expect_text(text(refused(422, "unsupported", "/replication",
                             "POST " S "/observations {'design': 'a', 'value': 1}"),
                     "detail"),
                "common_seeds");
    expect_text(text(refused(422, "unsupported", "/n",
                             "POST " S "/observations {'design': 'a', 'replication': 1, 'n': 3, "
                             "'mean': 1, 'variance': 1}"),
                     "detail"),
                "summary");
    expect(status(), "{'observed': 0}");
}
END_TEST

START_TEST(a_design_has_one_value_for_each_replication)
{
    create_study(COMMON);
    send(0, 1, 5);
    expect(send(0, 1, 5), "{'accepted': 0, 'duplicates': 1}");
    refused(409, "value_conflict", "/value",
            "POST " S "/observations {'design': 'a', 'replication': 1, 'value': 6}");
    expect(ok("POST " S
              "/observations {'observations': [{'design': 'b', 'replication': 1, 'value': 1},"
              " {'design': 'b', 'replication': 1, 'value': 2}]}"),
           "{'accepted': 1, 'conflicts': [{'index': 1, 'replication': 1, 'value': 1}]}");
    expect(status(), "{'observed': 2}");
}
END_TEST

START_TEST(work_takes_the_lowest_replications_that_a_design_lacks)
{
    create_study(COMMON);
    send(0, 1, 5);
    send(0, 1000, 6);
    send(1, 2, 7);
    long sums[2] = {0};
    FOR_EACH (lease, at(ok("POST " S "/next {'count': 3}"), "leases"))
        sums[text(lease, "design")[0] - 'a'] += integer(lease, "replication");
    ck_assert_int_eq(sums[0], 2);
    ck_assert_int_eq(sums[1], 1 + 3);
}
END_TEST

START_TEST(a_lease_whose_replication_came_from_elsewhere_is_kept_but_not_counted)
{
    create_study(COMMON);
    json_t *lease = take_lease();
    expect(lease, "{'design': 'a', 'replication': 1}");
    expect(send(0, 1, 5), "{'accepted': 1, 'pending': 1}");
    expect(tell(lease, 6), "{'accepted': 0, 'duplicates': 1, 'observed': 1, 'pending': 0}");
    expect(tell(lease, 6), "{'duplicates': 1}");
    restart();
    expect(status(),
           "{'observed': 1, 'pending': 0, 'designs': [{'n': 1, 'mean': 5, 'pending': 0}, {}]}");
    expect(ok("GET " S "/observations"),
           "{'observations': [{'void': false}, {'value': 6, 'void': true}]}");
    expect(ok("GET " S "/audit"), "{'audit': [{}, {}, {'action': 'void'}]}");
}
END_TEST

START_TEST(such_a_result_for_an_abandoned_lease_survives_a_restart)
{
    create_study(COMMON ", 'budget': 100");
    int64_t id = 0;
    for (int attempt = 0; attempt < 3; attempt++) {
        id = integer(ok("POST " S "/next {}"), "leases/0/id");
        ok("POST " S "/leases/%lld/fail {}", (long long)id);
    }
    ok("POST " S "/observations {'design': 'a', 'replication': 1, 'value': 1}");
    expect(ok("POST " S "/observations {'lease': %lld, 'value': 2}", (long long)id),
           "{'duplicates': 1}");
    restart();
    expect(ok("POST " S "/observations {'design': 'b', 'replication': 1, 'value': 0}"),
           "{'observed': 2}");
    ck_assert(!warns("kept failing"));
}
END_TEST

START_TEST(workers_reach_the_stop_in_a_few_runs)
{
    create_study(COMMON
                 ", 'designs': ['a', 'b', 'c'], 'budget': 5000, 'stop': {'confidence': 0.95}");
    for (json_t *work; length(work = ok("POST " S "/next {'count': 4}"), "leases");)
        FOR_EACH (lease, at(work, "leases"))
            tell(lease,
                 value_of(text(lease, "design")[0] - 'a', (int)integer(lease, "replication")));
    expect(status(), "{'finish_reason': 'confidence', 'selected': ['c']}");
    /* Separate seeds would need over 1,000, for a gap of 0.1 and a variance of 0.5. */
    ck_assert_int_lt(integer(status(), "observed"), 250);
}
END_TEST

/* Results so far apart that each takes a block of 16 replications. */
static const char *scattered_results(int first, int count)
{
    struct buffer items = {0};
    for (int i = first; i < first + count; i++)
        buffer_printf(&items, "%s{'design': '%c', 'replication': %d, 'values': {'0': %d}}",
                      items.length ? "," : "", 'a' + i % 2, 16 * (i / 2 + 1), i % 7);
    const char *body = format("{'observations': [%s]}", items.data);
    buffer_free(&items);
    return body;
}

START_TEST(past_the_limit_on_paired_values_results_are_refused_whole)
{
    enum { OUTPUTS = 32, BLOCKS = 16000000 / (16 * OUTPUTS), A_BATCH = BLOCKS / 5 };
    const char *outputs = "'0'";
    for (int i = 1; i < OUTPUTS; i++)
        outputs = format("%s, '%d'", outputs, i);
    create_study(COMMON ", 'budget': 1e9, 'outputs': [%s]", outputs);
    for (int batch = 0; batch < 4; batch++)
        ok("POST " S "/observations %s", scattered_results(batch * A_BATCH, A_BATCH));
    json_t *problem = refused(422, "invalid", NULL, "POST " S "/observations %s",
                              scattered_results(4 * A_BATCH, A_BATCH + 1));
    expect_text(text(problem, "detail"), "at most 16 million values");
    expect(ok("POST " S "/observations %s", scattered_results(4 * A_BATCH, A_BATCH)),
           "{'observed': %d, 'state': 'finished'}", BLOCKS);
    ok("POST " S "/observations {'design': 'a', 'replication': 17, 'values': {'0': 1}}");
    ck_assert(warns("limit of 16 million"));
}
END_TEST

SUITE("common seeds", OPEN, a_replication_has_one_seed_for_every_design_even_one_added_later,
      the_answer_depends_only_on_the_values_that_stand, the_status_says_what_pairing_saves,
      it_warns_when_pairing_saves_nothing, it_warns_of_identical_designs_without_an_indifference,
      a_study_with_separate_seeds_is_told_when_its_values_are_paired,
      what_cannot_be_paired_is_refused_by_name, a_design_has_one_value_for_each_replication,
      work_takes_the_lowest_replications_that_a_design_lacks,
      a_lease_whose_replication_came_from_elsewhere_is_kept_but_not_counted,
      such_a_result_for_an_abandoned_lease_survives_a_restart, workers_reach_the_stop_in_a_few_runs,
      past_the_limit_on_paired_values_results_are_refused_whole)
