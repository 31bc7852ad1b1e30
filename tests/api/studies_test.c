/* Creating, listing, changing and deleting studies. */
#include "api/harness/steps.h"
#include "api/harness/wire.h"

START_TEST(a_new_study_has_defaults_and_no_figures)
{
    json_t *study = create_study("'designs': ['a', {'name': 'b', 'params': {'nurses': 2}}]");
    expect(study, "{'name': 's', 'kind': 'simulation', 'goal': 'max', 'budget': 100, 'n0': 3,"
                  "'rule': 'ocba-u', 'indifference': 0, 'stop': null, 'lease_seconds': 600,"
                  "'max_pending': 25, 'paused': false, 'state': 'running', 'finish_reason': null,"
                  "'observed': 0, 'pending': 0, 'best': null, 'pcs': null, 'log10_pfs': null,"
                  "'designs': [{'name': 'a', 'state': 'open', 'n': 0, 'mean': null,"
                  "'variance': null, 'interval': null, 'p_best': null, 'target_share': null},"
                  "{'name': 'b', 'params': {'nurses': 2}}]}");
    expect_same(status(), study);
    json_t *counted = create_study("'name': 'counted', 'designs': 3, 'budget': 12");
    expect(counted, "{'max_pending': 9, 'designs': [{'name': '1'}, {'name': '2'}, {'name': '3'}]}");
    ck_assert_int_ne(integer(counted, "seed"), integer(study, "seed"));
    expect(ok("GET /v1/studies"), "{'studies': [{'name': 'counted', 'design_count': 3},"
                                  "{'name': 's', 'state': 'running', 'best': null}]}");
}
END_TEST

START_TEST(settings_survive_a_crash)
{
    const char *settings = "'goal': 'min', 'rule': 'ocba-u-plus', 'n0': 5, 'indifference': 0.25,"
                           "'stop': {'confidence': 0.9, 'proven': true}, 'lease_seconds': 1.5,"
                           "'max_pending': 7, 'seed': 9007199254740991,"
                           "'prior': {'mean': 1, 'lambda': 2, 'a': 3, 'b': 4}";
    json_t *study = create_study("%s", settings);
    expect(study, "{%s}", settings);
    crash_and_restart();
    expect_same(status(), study);
}
END_TEST

START_TEST(bad_settings_are_refused_by_name)
{
    static const char *const cases[][3] = {
        {"'name': null", "missing_field", "/name"},
        {"'name': ''", "invalid", "/name"},
        {"'name': 'a b'", "invalid", "/name"},
        {"'name': 'a/b'", "invalid", "/name"},
        {"'name': '..'", "invalid", "/name"},
        {"'goal': null", "missing_field", "/goal"},
        {"'goal': 'best'", "invalid", "/goal"},
        {"'budget': null", "missing_field", "/budget"},
        {"'budget': 0", "invalid", "/budget"},
        {"'budget': 10.5", "invalid", "/budget"},
        {"'budget': '10'", "invalid", "/budget"},
        {"'designs': null", "missing_field", "/designs"},
        {"'designs': 1", "invalid", "/designs"},
        {"'designs': ['a']", "invalid", "/designs"},
        {"'designs': 'a,b'", "invalid", "/designs"},
        {"'designs': ['a', '']", "invalid", "/designs/1"},
        {"'designs': ['a', 'b', 'a']", "invalid", NULL},
        {"'designs': ['a', {}]", "missing_field", "/designs/1/name"},
        {"'designs': ['a', {'name': 'b', 'dose': 1}]", "unknown_field", "/designs/1/dose"},
        {"'designs': ['a', {'name': 'b', 'params': 1}]", "invalid", "/designs/1/params"},
        {"'designs': ['a', {'name': 'b', 'prior': {'b': -1}}]", "invalid", "/designs/1/prior/b"},
        {"'designs': ['a', {'name': 'b', 'min_share': 0.2}]", "unsupported", NULL},
        {"'blinded': true", "unsupported", "/blinded"},
        {"'kind': 'survey'", "invalid", "/kind"},
        {"'rule': 'oracle'", "invalid", "/rule"},
        {"'n0': 1", "invalid", "/n0"},
        {"'indifference': -1", "invalid", "/indifference"},
        {"'stop': {'pcs': 1}", "invalid", "/stop/pcs"},
        {"'stop': {'confidence': 95}", "invalid", "/stop/confidence"},
        {"'stop': {'pcs': 0.9, 'confidence': 0.9}", "invalid", NULL},
        {"'stop': {'pcs': 0.9, 'proven': true}", "invalid", NULL},
        {"'stop': 0.9", "invalid", "/stop"},
        {"'prior': {'lambda': -1}", "invalid", "/prior/lambda"},
        {"'prior': {'a': 0}", "invalid", "/prior/a"},
        {"'prior': {'mean': 1e200}", "invalid", "/prior/mean"},
        {"'prior': {'sd': 1}", "unknown_field", "/prior/sd"},
        {"'lease_seconds': 0", "invalid", "/lease_seconds"},
        {"'max_pending': 0", "invalid", "/max_pending"},
        {"'seed': -1", "invalid", "/seed"},
        {"'seed': 9007199254740993", "invalid", "/seed"},
        {"'budgets': 10", "unknown_field", "/budgets"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        refused(422, cases[i][1], cases[i][2], "POST /v1/studies %s", study_body(cases[i][0]));
    expect(ok("GET /v1/studies"), "{'studies': []}");
}
END_TEST

START_TEST(the_same_body_finds_the_study)
{
    json_t *study = create_study("'budget': 100");
    observe("a", 1);
    ok("PATCH " S " {'budget': 200}");
    ok("POST " S "/designs {'designs': ['c']}");
    restart();
    json_t *again =
        ok("POST /v1/studies {'budget':100,  'designs':['a','b'], 'goal':'max', 'name':'s'}");
    expect(again, "{'uid': '%s', 'observed': 1, 'budget': 200}", text(study, "uid"));
    refused(409, "study_exists", NULL, "POST /v1/studies %s", study_body("'goal': 'min'"));
    refused(409, "study_exists", NULL, "POST /v1/studies %s", study_body("'designs': ['b', 'a']"));
    expect_same(status(), again);
}
END_TEST

START_TEST(one_of_many_creators_wins)
{
    struct request requests[32];
    int sockets[COUNT_OF(requests)], statuses[2][600] = {0};
    daemon_freeze(&ocbad);
    for (size_t i = 0; i < COUNT_OF(requests); i++) {
        const char *body = study_body(i % 2 ? "'goal': 'min'" : "'goal': 'max'");
        requests[i] = (struct request){"POST", "/v1/studies", body, strlen(body)};
        sockets[i] = wire_connect(&ocbad);
        wire_send(sockets[i], &requests[i]);
    }
    daemon_thaw(&ocbad);
    for (size_t i = 0; i < COUNT_OF(requests); i++)
        statuses[i % 2][wire_receive(sockets[i], &requests[i]).status]++;
    bool winner = matches(status(), "{'goal': 'min'}");
    ck_assert_int_eq(statuses[winner][201], 1);
    ck_assert_int_eq(statuses[winner][200], 15);
    ck_assert_int_eq(statuses[!winner][409], 16);
}
END_TEST

START_TEST(patch_changes_only_what_it_names)
{
    create_study("'stop': {'pcs': 0.99}, 'max_pending': 4");
    const char *change = "'budget': 50, 'lease_seconds': 30, 'rule': 'equal'";
    expect(ok("PATCH " S " {%s, 'reason': 'less time'}", change),
           "{%s, 'stop': {'pcs': 0.99}, 'max_pending': 4}", change);
    expect(ok("PATCH " S " {'stop': {'confidence': 0.9}, 'max_pending': 9}"),
           "{%s, 'stop': {'confidence': 0.9}, 'max_pending': 9}", change);
    json_t *study = ok("PATCH " S " {'stop': null, 'budget': null}");
    expect(study, "{%s, 'stop': null}", change);
    json_t *before = snapshot();
    expect(at(before, "2/audit/1"), "{'action': 'update', 'reason': 'less time'}");
    refused(422, "invalid", "/max_pending", "PATCH " S " {'budget': 70, 'max_pending': -1}");
    refused(422, "invalid", "/paused", "PATCH " S " {'budget': 70, 'paused': 1}");
    refused(422, "unknown_field", "/goal", "PATCH " S " {'budget': 70, 'goal': 'min'}");
    crash_and_restart();
    expect_same(snapshot(), before);
}
END_TEST

START_TEST(a_pause_stops_new_work_but_takes_results)
{
    create_study("'budget': 10");
    json_t *held = take_lease();
    ok("POST " S "/leases/%ld/fail", integer(take_lease(), "id"));
    expect(ok("PATCH " S " {'paused': true}"), "{'state': 'paused'}");
    restart();
    json_t *work = ok("POST " S "/next");
    expect(work, "{'state': 'paused', 'leases': []}");
    ck_assert(number(work, "retry_after") > 0);
    expect(tell(held, 1), "{'accepted': 1, 'state': 'paused'}");
    expect(ok("PATCH " S " {'paused': false}"), "{'state': 'running'}");
    ck_assert_int_eq(work_to_finish(2), 9);
}
END_TEST

START_TEST(the_budget_finishes_and_reopens_a_study)
{
    create_study("'budget': 8");
    ck_assert_int_eq(work_to_finish(3), 8);
    json_t *work = ok("POST " S "/next");
    expect(work, "{'state': 'finished', 'finish_reason': 'budget', 'leases': []}");
    ck_assert_ptr_null(json_object_get(work, "retry_after"));
    expect(ok("PATCH " S " {'budget': 12}"), "{'state': 'running', 'finish_reason': null}");
    json_t *held = take_lease();
    expect(ok("PATCH " S " {'budget': 5}"), "{'state': 'draining'}");
    expect(tell(held, 1), "{'state': 'finished', 'observed': 9}");
}
END_TEST

START_TEST(a_deleted_study_leaves_nothing)
{
    const char *uid = text(create_study("'budget': 10"), "uid");
    create_study("'name': 'kept'");
    json_t *held = at(ok("POST " S "/next {'count': 3}"), "leases");
    tell(at(held, "0"), 1);
    ok("POST " S "/leases/2/fail");
    ok("POST " S "/observations {'design': 'a', 'value': 1, 'key': 'k'}");
    ok("POST /v1/studies/kept/observations {'design': 'a', 'value': 7}");
    answered(204, "DELETE " S);
    refused(404, "unknown_study", NULL, "DELETE " S);
    refused(404, "unknown_study", NULL, "POST " S "/observations {'lease': 3, 'value': 1}");
    crash_and_restart();
    expect(ok("GET /v1/studies"), "{'studies': [{'name': 'kept', 'observed': 1}]}");

    ck_assert_str_ne(text(create_study("'goal': 'min'"), "uid"), uid);
    expect(snapshot(), "[{'observed': 0, 'pending': 0}, {'observations': []},"
                       "{'audit': [{'id': 1}]}, {'leases': []}, {'failures': []}]");
    expect(ok("POST " S "/observations {'design': 'a', 'value': 2, 'key': 'k'}"),
           "{'accepted': 1}");
    /* A worker of the old study cannot report into the new one. */
    ok("POST " S "/next {'count': 3}");
    refused(422, "invalid", "/lease", "POST " S "/observations {'lease': 3, 'value': 1}");
}
END_TEST

SUITE("studies", OPEN, a_new_study_has_defaults_and_no_figures, settings_survive_a_crash,
      bad_settings_are_refused_by_name, the_same_body_finds_the_study, one_of_many_creators_wins,
      patch_changes_only_what_it_names, a_pause_stops_new_work_but_takes_results,
      the_budget_finishes_and_reopens_a_study, a_deleted_study_leaves_nothing)
