/* Ask and tell: budgets, seeds, batches and repeats. */
#include "api/harness/steps.h"

#include <stdlib.h>

START_TEST(a_batch_keeps_the_rest_beside_a_conflict)
{
    create_study("'budget': 50");
    ok("POST " S "/next {'count': 3}");
    ok("POST " S "/observations {'lease': 1, 'value': 1}");
    ok("POST " S "/observations {'design': 'b', 'value': 5, 'key': 'run-1'}");
    crash_and_restart();
    json_t *before = status();
    refused(409, "value_conflict", NULL, "POST " S "/observations {'lease':1,'value':2,'next':1}");
    refused(409, "value_conflict", NULL,
            "POST " S "/observations {'design': 'b', 'value': 6, 'key': 'run-1'}");
    refused(409, "value_conflict", NULL,
            "POST " S "/observations {'design': 'a', 'value': 5, 'key': 'run-1'}");
    expect_same(status(), before);

    json_t *receipt = ok("POST " S "/observations {'next': 2, 'worker': 'w', 'observations': ["
                         "{'lease': 1, 'value': 1.0}, {'lease': 1, 'value': 9},"
                         "{'lease': 2, 'value': 2}, {'lease': 2, 'value': 2},"
                         "{'lease': 2, 'value': 9}, {'design': 'b', 'value': 5, 'key': 'run-1'},"
                         "{'design': 'b', 'value': 7, 'key': 'run-2'},"
                         "{'design': 'b', 'value': 9, 'key': 'run-2'},"
                         "{'design': 'a', 'value': 3}, {'design': 'a', 'value': 3}]}");
    expect(receipt,
           "{'accepted': 4, 'duplicates': 3, 'observed': 6, 'pending': 3,"
           "'conflicts': [{'index': 1, 'lease': 1, 'value': 1},"
           "{'index': 4, 'lease': 2, 'value': 2}, {'index': 7, 'key': 'run-2', 'value': 7}],"
           "'leases': [{'attempt': 1}, {'attempt': 1}]}");
    expect(ok("GET " S "/observations?design=b"),
           "{'observations': [{'value': 5, 'key': 'run-1', 'lease': null, 'n': 1},"
           "{'value': 2, 'lease': 2, 'key': null}, {'value': 7}]}");
    expect(ok("POST " S "/observations {'observations': [], 'next': 1}"), "{'leases': [{}]}");
    refused(422, "unknown_design", "/design", "GET " S "/observations?design=c");
}
END_TEST

START_TEST(a_result_from_elsewhere_spends_budget_but_no_lease)
{
    create_study("'budget': 10");
    json_t *held = take_lease();
    expect(observe("a", 1), "{'observed': 1, 'pending': 1}");
    expect(summarise("b", 6, 0, 1), "{'accepted': 1, 'observed': 7}");
    expect(status(), "{'designs': [{'n': 1, 'pending': 1}, {'n': 6, 'pending': 0}]}");
    json_t *work = ok("POST " S "/next {'count': 9}");
    expect(work, "{'state': 'draining', 'pending': 3, 'leases': [{}, {}]}");
    json_t *none = ok("POST " S "/next");
    expect(none, "{'state': 'draining', 'leases': []}");
    ck_assert(number(none, "retry_after") > 0);
    ok("POST " S "/leases/%ld/fail", integer(held, "id"));
    expect(take_lease(), "{'reason': 'retry'}");
    tell(held, 2);
    expect(tell(at(work, "leases/0"), 3), "{'state': 'draining'}");
    expect(tell(at(work, "leases/1"), 4), "{'state': 'finished', 'finish_reason': 'budget'}");
}
END_TEST

START_TEST(max_pending_holds_a_farm_back)
{
    create_study("'budget': 100, 'max_pending': 4");
    json_t *work = ok("POST " S "/next {'count': 50}");
    expect(work, "{'state': 'running', 'leases': [{'design': 'a'}, {'design': 'b'},"
                 "{'design': 'a'}, {'design': 'b'}]}");
    ck_assert(number(ok("POST " S "/next"), "retry_after") > 0);
    ok("POST " S "/leases/2/fail");
    expect(ok("POST " S "/next {'count': 50}"), "{'pending': 4, 'leases': [{'id': 2}]}");
    expect(ok("POST " S "/observations {'lease': 1, 'value': 0, 'next': 50}"),
           "{'pending': 4, 'leases': [{'id': 5}]}");
    ok("PATCH " S " {'max_pending': 6}");
    expect(ok("POST " S "/next {'count': 50}"), "{'pending': 6, 'leases': [{}, {}]}");
}
END_TEST

/* One turn of a worker that may die, fail, give up, repeat itself or report much later. */
static void misbehave(json_t *lease, json_t *late, unsigned short chance[3])
{
    double luck = erand48(chance);
    bool last_attempt = integer(lease, "attempt") == 3;
    if (luck < 0.1)
        return;
    if (luck < 0.2 && !last_attempt)
        json_array_append(late, lease);
    if (luck < 0.4 && !last_attempt) {
        send_request("POST " S "/leases/%ld/%s", integer(lease, "id"),
                     luck < 0.3 ? "fail" : "release");
        ck_assert(last->status == 200 || last->status == 409);
        return;
    }
    tell(lease, simulate(lease));
    if (luck > 0.8)
        expect(tell(lease, simulate(lease)), "{'accepted': 0, 'duplicates': 1}");
}

START_TEST(unreliable_workers_get_exactly_the_budget_done)
{
    enum { BUDGET = 120 };
    unsigned short chance[3] = {1, 2, 3};
    json_t *late = json_array();
    create_study("'designs': 4, 'budget': %d, 'seed': 1", BUDGET);
    for (int turn = 0; turn < 1000; turn++) {
        json_t *work = ok("POST " S "/next {'count': 8}");
        ck_assert_int_le(integer(work, "observed") + integer(work, "pending"), BUDGET);
        if (matches(work, "{'state': 'finished'}"))
            break;
        FOR_EACH (lease, at(work, "leases"))
            misbehave(lease, late, chance);
        if (length(work, "leases") == 0) {
            /* Only the dead hold work. A restart renews theirs for the new, short time. */
            ok("PATCH " S " {'lease_seconds': 0.05}");
            long failures = integer(work, "pending") + integer(status(), "failures");
            crash_and_restart();
            await_status(format("{'failures': %ld}", failures));
            ok("PATCH " S " {'lease_seconds': 600}");
        }
        if (turn % 3 == 0 && json_array_size(late) > 0) {
            tell(at(late, "0"), simulate(at(late, "0")));
            json_array_remove(late, 0);
        }
    }
    expect(status(), "{'finish_reason': 'budget', 'observed': %d, 'pending': 0}", BUDGET);
    json_t *seen = json_object();
    FOR_EACH (row, at(ok("GET " S "/observations"), "observations")) {
        ck_assert(number(row, "value") == simulate(row));
        json_object_set(seen, dump(at(row, "lease")), row);
    }
    ck_assert_uint_eq(json_object_size(seen), BUDGET);
}
END_TEST

START_TEST(a_result_for_an_abandoned_lease_is_kept_past_the_budget)
{
    create_study("'budget': 6");
    for (int attempt = 1; attempt <= 3; attempt++)
        ok("POST " S "/leases/%ld/fail", integer(take_lease(), "id"));
    work_to_finish(6);
    expect(ok("POST " S "/observations {'lease': 1, 'value': 1}"),
           "{'accepted': 1, 'observed': 7, 'pending': 0, 'state': 'finished'}");
}
END_TEST

/* Takes leases, and returns their seeds by "design/replication". */
static json_t *seeds_of(const char *study, int count, json_t *seeds)
{
    FOR_EACH (lease, at(ok("POST /v1/studies/%s/next {'count': %d}", study, count), "leases")) {
        const char *name = format("%s/%ld", text(lease, "design"), integer(lease, "replication"));
        ck_assert_msg(!json_object_get(seeds, name), "%s was handed out twice", name);
        json_object_set(seeds, name, at(lease, "seed"));
    }
    return seeds;
}

START_TEST(seeds_are_distinct_and_follow_from_the_study_seed)
{
    const char *settings = "'designs': 5, 'budget': 4000";
    create_study("%s, 'seed': 7", settings);
    create_study("%s, 'seed': 7, 'name': 'twin'", settings);
    create_study("%s, 'seed': 8, 'name': 'other'", settings);
    json_t *seeds = seeds_of("s", 250, json_object());
    crash_and_restart();
    ok("POST " S "/designs {'designs': 1}");
    seeds_of("s", 350, seeds);
    json_t *distinct = json_object(), *seed = NULL;
    const char *name = NULL;
    json_object_foreach (seeds, name, seed)
        json_object_set(distinct, dump(seed), seed);
    ck_assert_uint_eq(json_object_size(distinct), 600);

    /* The twin hands the same replications out in another order. */
    ok("POST /v1/studies/twin/observations {'design': '1', 'n': 10, 'mean': 0, 'variance': 1}");
    json_t *twin = seeds_of("twin", 50, json_object());
    json_object_foreach (twin, name, seed)
        expect_same(seed, json_object_get(seeds, name));
    json_t *other = seeds_of("other", 50, json_object());
    json_object_foreach (other, name, seed)
        ck_assert(!json_equal(seed, json_object_get(seeds, name)));
}
END_TEST

SUITE("loop", OPEN, a_batch_keeps_the_rest_beside_a_conflict,
      a_result_from_elsewhere_spends_budget_but_no_lease, max_pending_holds_a_farm_back,
      unreliable_workers_get_exactly_the_budget_done,
      a_result_for_an_abandoned_lease_is_kept_past_the_budget,
      seeds_are_distinct_and_follow_from_the_study_seed)
