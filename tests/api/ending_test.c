/* Finishing, resuming, locking and unlocking a study. */
#include "api/harness/steps.h"

#define WHY " {'reason': 'board, 3 March'}"

START_TEST(a_finished_simulation_hands_out_nothing_but_takes_late_results)
{
    create_study("'budget': 100");
    json_t *late = take_lease(), *given_back = take_lease();
    refused(422, "missing_field", "/reason", "POST " S "/finish {}");
    expect(ok("POST " S "/finish" WHY), "{'state': 'finished', 'finish_reason': 'ended'}");
    ok("POST " S "/leases/%ld/release", integer(given_back, "id"));
    expect(ok("POST " S "/next"), "{'state': 'finished', 'leases': []}");
    expect(tell(late, 1), "{'accepted': 1, 'state': 'finished', 'pending': 0}");
    ok("PATCH " S " {'budget': 500}");
    crash_and_restart();
    expect(status(), "{'state': 'finished', 'finish_reason': 'ended'}");
    expect(ok("POST " S "/resume" WHY), "{'state': 'running', 'finish_reason': null}");
    take_lease();
}
END_TEST

START_TEST(a_study_that_had_finished_keeps_its_reason_and_stays_finished)
{
    create_study("'budget': 1");
    observe("a", 1);
    expect(ok("POST " S "/finish" WHY), "{'finish_reason': 'budget'}");
    ok("POST " S "/finish" WHY);
    ok("POST " S "/observations/1/corrections {'void': true, 'reason': 'x'}");
    expect(status(), "{'state': 'finished', 'finish_reason': 'budget'}");
    expect(ok("GET " S "/audit?action=finish"), "{'audit': [{'reason': 'board, 3 March'}]}");
}
END_TEST

START_TEST(a_locked_trial_refuses_every_change_but_an_unblinding)
{
    create_trial("'blinded': true");
    created("POST " S "/subjects {'subject': '1'}");
    created("POST " S "/subjects {'subject': '2'}");
    ok("PUT " S "/subjects/1/outcome {'value': 1}");
    expect(ok("POST " S "/lock" WHY), "{'locked': true}");
    crash_and_restart();
    json_t *before = snapshot();
    static const char *const changes[] = {
        "POST " S "/subjects {'subject': '3'}",
        "PUT " S "/subjects/2/outcome {'value': 1}",
        "PUT " S "/subjects/2/outcome {'missing': 'moved'}",
        "POST " S "/observations {'design': 'a', 'value': 1}",
        "POST " S "/observations/1/corrections {'value': 2, 'reason': 'x'}",
        "POST " S "/designs {'designs': ['c']}",
        "POST " S "/closures {'design': 'a', 'reason': 'x'}",
        "POST " S "/resume" WHY,
        "PATCH " S " {'budget': 5}",
        "DELETE " S,
    };
    for (size_t i = 0; i < COUNT_OF(changes); i++)
        refused(409, "locked", NULL, "%s", changes[i]);
    static const char sheet[] = "subject,value\n2,1\n";
    with_header("Content-Type: text/csv");
    expect_problem(send_bytes("POST", S "/observations", sheet, strlen(sheet)), 409, "locked");
    expect_same(snapshot(), before);

    ok("POST " S "/subjects/2/unblindings {'reason': 'rash'}");
    expect(ok("POST " S "/unlock" WHY), "{'locked': false}");
    ok("PUT " S "/subjects/2/outcome {'value': 1}");
}
END_TEST

START_TEST(a_locked_simulation_keeps_its_leases_for_after_the_lock)
{
    create_study("'budget': 100");
    json_t *lease = take_lease();
    ok("POST " S "/lock" WHY);
    refused(409, "locked", NULL, "POST " S "/next");
    refused(409, "locked", NULL, "POST " S "/observations {'lease': %ld, 'value': 1}",
            integer(lease, "id"));
    ok("POST " S "/leases/%ld/renew", integer(lease, "id"));
    ok("POST " S "/unlock" WHY);
    expect(tell(lease, 1), "{'accepted': 1}");
}
END_TEST

START_TEST(an_outcome_after_unblinding_is_flagged_and_counted)
{
    create_trial("'blinded': true");
    for (int id = 1; id <= 3; id++)
        created("POST " S "/subjects {'subject': '%d'}", id);
    ok("PUT " S "/subjects/1/outcome {'value': 1}");
    ok("PUT " S "/subjects/2/outcome {'missing': 'moved'}");
    ok("POST " S "/finish" WHY);
    refused(409, "not_enrolling", NULL, "POST " S "/subjects {'subject': '4'}");
    for (const char *id = "122"; *id; id++)
        ok("POST " S "/subjects/%c/unblindings {'reason': 'x'}", *id);
    expect(status(), "{'trial': {'enrolled': 3, 'missing': 1, 'unblindings': 3,"
                     " 'unblinded_subjects': 2, 'outcomes_after_unblinding': 0}}");
    expect(ok("PUT " S "/subjects/2/outcome {'value': 9}"),
           "{'unblindings': 2, 'outcome_after_unblinding': true}");
    ck_assert(warns("1 outcome was entered or corrected after"));
    ok("POST " S "/observations/1/corrections {'value': 7, 'reason': 'x'}");
    expect(status(), "{'trial': {'outcomes_after_unblinding': 2}}");
    ok("POST " S "/observations/2/corrections {'void': true, 'reason': 'x'}");
    expect(status(), "{'trial': {'outcomes_after_unblinding': 1}}");
    ok("GET " S "/subjects?format=csv");
    expect_text(last->body.data, "unblindings,outcome_after_unblinding");
    expect_text(last->body.data, ",1,true");
    expect_text(last->body.data, ",2,false");
}
END_TEST

SUITE("ending", OPEN, a_finished_simulation_hands_out_nothing_but_takes_late_results,
      a_study_that_had_finished_keeps_its_reason_and_stays_finished,
      a_locked_trial_refuses_every_change_but_an_unblinding,
      a_locked_simulation_keeps_its_leases_for_after_the_lock,
      an_outcome_after_unblinding_is_flagged_and_counted)
