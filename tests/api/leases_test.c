/* A lease's life: renewal, failure, expiry, release, abandonment, and results that come late.
 * tests/unit/study/leases_test.c has the cases that turn on the time. */
#include "api/harness/steps.h"

static json_t *act_on(const json_t *lease, const char *action)
{
    return ok("POST " S "/leases/%ld/%s {'attempt': %ld}", integer(lease, "id"), action,
              integer(lease, "attempt"));
}

static json_t *take_retry(const json_t *lease, int attempt)
{
    json_t *retry = take_lease();
    expect(retry,
           "{'id': %ld, 'design': '%s', 'replication': %ld, 'seed': %ld, 'reason': 'retry',"
           "'attempt': %d}",
           integer(lease, "id"), text(lease, "design"), integer(lease, "replication"),
           integer(lease, "seed"), attempt);
    return retry;
}

static void abandon(const json_t *lease)
{
    expect(act_on(lease, "fail"), "{'state': 'failed'}");
    expect(act_on(take_retry(lease, 2), "fail"), "{'state': 'failed'}");
    expect(act_on(take_retry(lease, 3), "fail"), "{'state': 'abandoned'}");
}

START_TEST(a_failure_is_retried_twice_then_abandoned)
{
    create_study("'budget': 6");
    json_t *lease = at(ok("POST " S "/next {'worker': 'node-3'}"), "leases/0");
    expect(lease, "{'reason': 'initial', 'attempt': 1}");
    expect(ok("GET " S "/leases"), "{'leases': [{'state': 'active', 'worker': 'node-3'}]}");
    ok("POST " S "/leases/1/fail {'error': 'out of memory'}");
    ok("POST " S "/leases/1/fail {'error': 'out of memory'}");
    expect(status(), "{'pending': 1, 'failures': 1}");
    refused(409, "lease_lost", NULL, "POST " S "/leases/1/renew");
    crash_and_restart();
    ok("POST " S "/leases/%ld/fail {'error': 'again'}", integer(take_retry(lease, 2), "id"));
    expect(act_on(take_retry(lease, 3), "fail"), "{'state': 'abandoned'}");
    crash_and_restart();
    expect(status(), "{'pending': 0, 'failures': 3}");
    expect(ok("GET " S "/leases"), "{'leases': []}");
    expect(ok("GET " S "/leases?state=abandoned"), "{'leases': [{'id': 1, 'attempt': 3}]}");
    expect(ok("GET " S "/failures"),
           "{'failures': [{'attempt': 3}, {'attempt': 2, 'error': 'again'}, {'attempt': 1,"
           "'lease': 1, 'design': 'a', 'worker': 'node-3', 'error': 'out of memory'}]}");
    refused(409, "lease_lost", NULL, "POST " S "/leases/1/renew");

    json_t *fresh = take_lease();
    expect(fresh, "{'replication': 2, 'design': 'a', 'attempt': 1}");
    ck_assert_int_ne(integer(fresh, "seed"), integer(lease, "seed"));
    tell(fresh, 1);
    ck_assert_int_eq(work_to_finish(2), 5);
}
END_TEST

START_TEST(an_expiry_costs_an_attempt)
{
    create_study("'lease_seconds': 0.05");
    json_t *lease = take_lease();
    await_status("{'failures': 1, 'pending': 1}");
    expect(ok("GET " S "/leases"), "{'leases': [{'state': 'expired'}]}");
    take_retry(lease, 2);
    await_status("{'failures': 2, 'pending': 1}");
    take_retry(lease, 3);
    await_status("{'failures': 3, 'pending': 0}");
    expect_text(text(ok("GET " S "/failures"), "failures/0/error"), "expired");
    expect(tell(lease, 4), "{'accepted': 1, 'observed': 1, 'pending': 0}");
    expect(tell(lease, 4), "{'accepted': 0, 'duplicates': 1}");
    expect(ok("GET " S "/leases?state=abandoned"), "{'leases': []}");
}
END_TEST

START_TEST(leases_that_are_out_count_after_a_restart)
{
    create_study("'n0': 10, 'budget': 100");
    json_t *held = at(ok("POST " S "/next {'count': 4}"), "leases");
    expect(held, "[{'design': 'a'}, {'design': 'b'}, {'design': 'a'}, {'design': 'b'}]");
    tell(json_array_get(held, 2), 1); /* a's second replication overtakes its first */
    crash_and_restart();
    expect(status(), "{'pending': 3, 'designs': [{'n': 1, 'pending': 1}, {'n': 0, 'pending': 2}]}");
    expect(ok("POST " S "/next {'count': 2}"),
           "{'leases': [{'design': 'a', 'replication': 3}, {'design': 'b', 'replication': 3}]}");
}
END_TEST

START_TEST(the_list_shows_each_lease_its_own_expiry)
{
    create_study("'lease_seconds': 600");
    json_t *lease = take_lease();
    ok("PATCH " S " {'lease_seconds': 86400}");
    ck_assert_str_eq(text(ok("GET " S "/leases"), "leases/0/expires_at"),
                     text(lease, "expires_at"));
    json_t *renewed = act_on(lease, "renew");
    ck_assert_str_gt(text(renewed, "expires_at"), text(lease, "expires_at"));

    ok("PATCH " S " {'lease_seconds': 200000}");
    crash_and_restart();
    json_t *restarted = ok("GET " S "/leases");
    ck_assert_str_gt(text(restarted, "leases/0/expires_at"), text(renewed, "expires_at"));
    ok("PATCH " S " {'lease_seconds': 900000}");
    expect_same(ok("GET " S "/leases"), restarted);
}
END_TEST

START_TEST(a_release_costs_no_attempt)
{
    create_study("'budget': 10");
    json_t *lease = take_lease();
    for (int i = 0; i < 4; i++) {
        expect(act_on(lease, "release"), "{'state': 'released'}");
        expect(act_on(lease, "release"), "{'state': 'released'}");
        refused(409, "lease_lost", NULL, "POST " S "/leases/1/renew");
        if (i == 2)
            crash_and_restart();
        json_t *earlier = lease;
        lease = take_retry(lease, i + 2);
        expect(lease, "{'failures': 0}");
        expect(act_on(earlier, "release"), "{'state': 'active', 'attempt': %d}", i + 2);
    }
    expect(status(), "{'pending': 1, 'failures': 0}");
    act_on(lease, "fail");
    act_on(lease, "release"); /* does not take the failure back */
    expect(take_retry(lease, 6), "{'failures': 1}");
}
END_TEST

START_TEST(an_old_attempt_cannot_disturb_a_newer_one)
{
    create_study("'budget': 10");
    json_t *first = take_lease();
    act_on(first, "fail");
    json_t *second = take_retry(first, 2);
    json_t *before = snapshot();
    expect(act_on(first, "fail"), "{'state': 'active', 'attempt': 2}");
    expect(act_on(first, "release"), "{'state': 'active', 'attempt': 2}");
    expect_same(snapshot(), before);

    expect(tell(first, 1), "{'accepted': 1, 'pending': 0}");
    refused(409, "value_conflict", NULL, "POST " S "/observations {'lease': 1, 'value': 2}");
    expect(tell(second, 1), "{'accepted': 0, 'duplicates': 1}");
    static const char *const actions[] = {"renew", "fail", "release"};
    for (size_t i = 0; i < COUNT_OF(actions); i++) {
        refused(409, "lease_finished", NULL, "POST " S "/leases/1/%s", actions[i]);
        refused(404, "unknown_lease", NULL, "POST " S "/leases/2/%s", actions[i]);
        refused(404, "unknown_lease", NULL, "POST " S "/leases/1x/%s", actions[i]);
    }
    expect(status(), "{'observed': 1, 'designs': [{'mean': 1}, {}]}");
}
END_TEST

START_TEST(a_late_result_cancels_the_retry)
{
    create_study("'budget': 10");
    json_t *lease = take_lease();
    act_on(lease, "fail");
    expect(tell(lease, 1), "{'accepted': 1, 'pending': 0}");
    expect(take_lease(), "{'id': 2, 'attempt': 1}");
}
END_TEST

/* Works until the study finishes. Every replication of `broken` fails, or all if it is NULL. */
static void work_around(const char *broken)
{
    for (json_t *work; length(work = ok("POST " S "/next"), "leases") > 0;) {
        json_t *lease = at(work, "leases/0");
        if (!broken || strcmp(broken, text(lease, "design")) == 0)
            abandon(lease);
        else
            tell(lease, simulate(lease));
    }
}

START_TEST(a_failing_design_is_set_aside_and_can_be_reopened)
{
    create_study("'designs': ['a', 'b', 'zebra'], 'budget': 10, 'seed': 1");
    work_around("zebra");
    crash_and_restart();
    expect(status(), "{'state': 'finished', 'finish_reason': 'budget', 'observed': 10,"
                     "'failures': 9, 'designs': [{}, {}, {'state': 'set_aside', 'n': 0}]}");
    ck_assert(warns("zebra"));
    ck_assert(number(status(), "pcs") > 0);
    ok("PATCH " S " {'budget': 16}");
    expect(ok("POST " S "/reopenings {'design': 'zebra', 'reason': 'mended'}"),
           "{'designs': [{}, {}, {'state': 'open'}]}");
    json_t *lease = take_lease();
    expect(lease, "{'design': 'zebra', 'reason': 'initial'}");
    abandon(lease); /* its count starts again */
    ck_assert_int_eq(work_to_finish(1), 6);
    expect(status(), "{'best': 'zebra'}");
    ck_assert(!warns("set aside"));
}
END_TEST

START_TEST(only_abandonments_in_a_row_set_a_design_aside)
{
    create_study("'n0': 9");
    summarise("b", 9, 0, 1);
    for (int i = 0; i < 2; i++) {
        abandon(take_lease());
        abandon(take_lease());
        tell(take_lease(), i);
    }
    expect(status(), "{'designs': [{'state': 'open', 'n': 2}, {}]}");
}
END_TEST

/* The crashes come back first, and all in a row. */
START_TEST(a_design_that_mostly_works_stays_open_with_a_warning)
{
    create_study("'n0': 40, 'budget': 1000");
    summarise("b", 40, 0, 1);
    json_t *held = at(ok("POST " S "/next {'count': 30}"), "leases");
    for (size_t i = 0; i < 5; i++)
        abandon(json_array_get(held, i));
    for (size_t i = 5; i < 30; i++)
        tell(json_array_get(held, i), (double)i);
    crash_and_restart();
    expect(status(), "{'designs': [{'state': 'open', 'n': 25}, {}]}");
    ck_assert(warns("has no value for 5%"));
    for (size_t i = 0; i < 3; i++)
        tell(json_array_get(held, i), 1);
    ck_assert(!warns("has no value"));
}
END_TEST

START_TEST(a_design_that_stops_working_is_set_aside)
{
    create_study("'rule': 'equal', 'budget': 1000");
    summarise("a", 100, 0, 1);
    summarise("b", 200, 0, 1);
    for (int i = 0; i < 29; i++)
        abandon(take_lease());
    expect(status(), "{'designs': [{'state': 'open'}, {}]}");
    abandon(take_lease());
    expect(status(), "{'designs': [{'state': 'set_aside'}, {}]}");
}
END_TEST

START_TEST(a_farm_soon_sets_aside_a_design_that_never_works)
{
    create_study("'designs': ['a', 'b', 'zebra'], 'budget': 400, 'seed': 1");
    for (json_t *work; length(work = ok("POST " S "/next {'count': 32}"), "leases") > 0;)
        FOR_EACH (lease, at(work, "leases")) {
            if (strcmp(text(lease, "design"), "zebra") == 0)
                act_on(lease, "fail");
            else
                tell(lease, simulate(lease));
        }
    expect(status(), "{'observed': 400, 'designs': [{}, {}, {'state': 'set_aside'}]}");
    ck_assert_int_le(integer(status(), "failures"), 3 * 2 * 32);
}
END_TEST

START_TEST(a_simulator_that_never_works_ends_the_study)
{
    create_study("'budget': 1000");
    work_around(NULL);
    expect(status(), "{'state': 'finished', 'finish_reason': 'no_open_designs', 'best': null}");
    expect(ok("POST " S "/reopenings {'design': 'b'}"), "{'state': 'running'}");
}
END_TEST

SUITE("leases", OPEN, a_failure_is_retried_twice_then_abandoned, an_expiry_costs_an_attempt,
      leases_that_are_out_count_after_a_restart, the_list_shows_each_lease_its_own_expiry,
      a_release_costs_no_attempt, an_old_attempt_cannot_disturb_a_newer_one,
      a_late_result_cancels_the_retry, a_failing_design_is_set_aside_and_can_be_reopened,
      only_abandonments_in_a_row_set_a_design_aside,
      a_design_that_mostly_works_stays_open_with_a_warning,
      a_design_that_stops_working_is_set_aside, a_farm_soon_sets_aside_a_design_that_never_works,
      a_simulator_that_never_works_ends_the_study)
