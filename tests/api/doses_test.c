/* A trial against a control: futility, unsafe doses, several outputs, and the report. */
#include "api/harness/steps.h"

#define DOSES "'designs': ['placebo', 'low', 'high'], 'control': 'placebo', 'budget': 1000"
#define HARM                                                                                       \
    "'outputs': ['relief', {'name': 'rash', 'type': 'binary'}, {'name': 'kg', 'low': 30}],"        \
    " 'constraints': [{'output': 'rash', 'max': 0.3, 'close_at': 0.95}]"
#define ENROL "POST " S "/subjects "

static json_t *add_rashes(const char *design, int n, double share)
{
    return ok("POST " S "/observations {'design': '%s', 'n': %d, 'mean': {'relief': 0, 'rash': %g},"
              " 'variance': {'relief': 1}}",
              design, n, share);
}

START_TEST(bad_futility_and_close_at_are_refused_by_name)
{
    static const char *const bad[][3] = {
        {"'kind': 'trial', 'futility': {'probability': 0.1}", "invalid", "/futility"},
        {"'kind': 'trial', " DOSES ", 'futility': {'probability': 10}", "invalid",
         "/futility/probability"},
        {"'kind': 'trial', " DOSES ", 'futility': {'margin': 1}", "missing_field",
         "/futility/probability"},
        {"'kind': 'trial', " DOSES ", 'futility': {'margin': -1, 'probability': 0.1}", "invalid",
         "/futility/margin"},
        {DOSES ", 'futility': {'probability': 0.1}", "unsupported", "/futility"},
        {HARM, "unsupported", "/constraints/0/close_at"},
        {"'kind': 'trial', 'constraints': [{'output': 'value', 'max': 1, 'close_at': 0.05}]",
         "invalid", "/constraints/0/close_at"},
    };
    for (size_t i = 0; i < COUNT_OF(bad); i++)
        refused(422, bad[i][1], bad[i][2], "POST /v1/studies %s", study_body(bad[i][0]));
}
END_TEST

START_TEST(a_trial_of_useless_doses_finishes_for_futility)
{
    create_trial(DOSES ", 'goal': 'min', 'futility': {'margin': 0.2, 'probability': 0.1}");
    summarise("placebo", 200, 5, 1);
    summarise("low", 200, 5, 1);
    expect(summarise("high", 100, 4.8, 1), "{'state': 'running'}");
    expect(summarise("high", 100, 5.2, 1), "{'state': 'finished', 'finish_reason': 'futility'}");
    summarise("high", 100, 3, 1);
    ok("PATCH " S " {'stop': {'pcs': 0.999999999999}, 'budget': 2000}");
    crash_and_restart();
    expect(status(), "{'finish_reason': 'futility', 'trial': {'stopped': {'observed': 600}}}");
    ck_assert(warns("futility stop at 600"));
    expect(ok("PATCH " S " {'futility': null, 'stop': null}"),
           "{'state': 'running', 'futility': null}");
}
END_TEST

START_TEST(an_unsafe_dose_is_closed_and_the_control_alone_enrols_nobody)
{
    create_trial(DOSES ", " HARM);
    add_rashes("placebo", 20, 0.9);
    add_rashes("low", 20, 0.4);
    add_rashes("high", 20, 0.6);
    crash_and_restart();
    json_t *now = status();
    expect(now, "{'state': 'running', 'designs': [{'state': 'open'}, {'state': 'open'},"
                " {'state': 'closed', 'assignment_probability': 0}]}");
    expect_text(text(now, "designs/2/closed_reason"), "its rash is over 0.3");
    expect(add_rashes("low", 20, 0.7), "{'state': 'finished', 'finish_reason': 'no_open_designs'}");
    expect(ok("GET " S "/audit?action=close"),
           "{'audit': [{'actor': 'ocbad'}, {'actor': 'ocbad'}]}");
}
END_TEST

START_TEST(between_looks_an_unsafe_dose_is_warned_of)
{
    create_trial(DOSES ", " HARM ", 'looks': [30]");
    add_rashes("high", 20, 0.6);
    ck_assert(warns("passed its close_at for"));
    add_rashes("low", 10, 0);
    expect(at(status(), "designs/2"), "{'state': 'closed'}");
    ck_assert(!warns("close_at"));
}
END_TEST

START_TEST(a_positive_trial_is_not_called_undecided)
{
    create_trial(DOSES ", 'budget': 150");
    summarise("low", 50, 1, 1);
    summarise("high", 50, 1.05, 1);
    expect(summarise("placebo", 50, 0, 1), "{'finish_reason': 'budget'}");
    ck_assert(!warns("ran out"));
    ok("POST " S "/observations/3/corrections {'value': 0.9, 'reason': 'x'}");
    ck_assert(warns("ran out"));
}
END_TEST

START_TEST(closing_the_control_must_be_meant)
{
    create_trial(DOSES);
    refused(409, "control_in_use", "/design",
            "POST " S "/closures {'design': 'placebo', 'reason': 'x'}");
    ok("POST " S "/closures {'design': 'placebo', 'reason': 'x', 'confirm': true}");
    ck_assert(warns("is closed. Later subjects"));
}
END_TEST

START_TEST(a_trial_with_subjects_takes_no_value_without_one_unless_it_is_external)
{
    create_trial("'budget': 1");
    created(ENROL "{'subject': 'P1'}");
    expect(ok("PUT " S "/subjects/P1/outcome {'value': 3}"), "{'state': 'observed'}");
    refused(409, "subject_required", NULL, "POST " S "/observations {'design': 'a', 'value': 3}");
    expect(status(), "{'observed': 1}");
    ok("POST " S "/observations {'design': 'a', 'value': 3, 'external': true}");
    ok("POST " S "/observations {'observations': [{'design': 'a', 'value': 3}], 'external': true}");
    expect(status(), "{'observed': 3}");
}
END_TEST

START_TEST(a_blinded_site_reports_and_sees_its_own_values_and_nothing_of_the_question)
{
    create_trial(DOSES ", " HARM ", 'blinded': true");
    const char *monitor = make_token("'role': 'monitor', 'study': 's'");
    as(make_token("'role': 'site', 'study': 's', 'site': 'north'"));
    expect(at(ok("GET /v1/me"), "trial/outputs"),
           "[{'name': 'relief', 'required': true}, {'type': 'binary',"
           " 'required': true}, {'low': 30, 'required': false}]");
    expect_no_text(last->body.data, "placebo");
    expect(created(ENROL "{'subject': '1'}"), "{'values': null}");
    refused(422, "missing_field", "/values/rash",
            "PUT " S "/subjects/1/outcome {'values': {'relief': 2}}");
    json_t *subject = ok("PUT " S "/subjects/1/outcome {'values': {'relief': 2.75, 'rash': true}}");
    expect(subject, "{'value': 2.75, 'values': {'relief': 2.75, 'rash': 1, 'kg': null}}");
    expect_same(ok("GET " S "/subjects/1"), subject);
    ok("GET " S "/subjects?format=csv");
    expect_text(last->body.data, "values.relief,values.rash,values.kg\r\n");
    expect_text(last->body.data, ",2.75,1,\r\n");
    as(monitor);
    ok("GET " S "/subjects?format=csv");
    expect_no_text(last->body.data, "2.75");
    ok("GET " S "/subjects");
    expect_no_text(last->body.data, "relief");
}
END_TEST

START_TEST(the_report_accounts_for_every_subject_and_decision)
{
    create_trial(DOSES
                 ", 'blinded': true, 'looks': [9], 'strata': {'age': ['young', 'old', 'none']}");
    for (int id = 1; id <= 12; id++) {
        created(ENROL "{'subject': '%d', 'site': '%s', 'strata': {'age': '%s'}}", id,
                id <= 8 ? "north" : "south", id % 2 ? "old" : "young");
        if (id <= 9)
            ok("PUT " S "/subjects/%d/outcome {'value': %d}", id, id);
    }
    ok("PUT " S "/subjects/10/outcome {'missing': 'moved'}");
    ok("POST " S "/subjects/11/unblindings {'reason': 'rash'}");
    ok("PUT " S "/subjects/11/outcome {'value': 1}");
    ok("POST " S "/observations/2/corrections {'void': true, 'reason': 'mix-up'}");
    ok("POST " S "/finish {'reason': 'funding'}");
    json_t *report = ok("GET " S "/report");
    expect(at(report, "enrolment"),
           "{'total': {'enrolled': 12, 'observed': 9, 'missing': 1, 'void': 1, 'pending': 1},"
           " 'by_design': [{'name': 'placebo'}, {}, {}],"
           " 'by_site': [{'name': 'north', 'enrolled': 8}, {'name': 'south', 'missing': 1}],"
           " 'by_stratum': [{'factor': 'age', 'name': 'young', 'enrolled': 6, 'void': 1},"
           " {'name': 'old', 'observed': 6}, {'name': 'none', 'enrolled': 0}]}");
    expect(
        report,
        "{'status': {'finish_reason': 'ended'}, 'missing': [{'subject': '10', 'reason': 'moved'}],"
        " 'outcomes_after_unblinding': ['11'], 'unblindings': [{'subject': '11', 'reason': "
        "'rash'}],"
        " 'corrections': [{'action': 'void', 'detail': {'old_value': 2}}], 'changes': [{'action': "
        "'finish'}],"
        " 'looks': [{'detail': {'look': 1, 'observed': 9, 'decision': 'continue'}}], 'truncated': "
        "false}");
    json_t *designs = at(report, "looks/0/detail/designs");
    ck_assert_double_eq_tol(number(designs, "1/difference"),
                            number(designs, "1/mean") - number(designs, "0/mean"), 1e-9);
    long entries = integer(report, "head/entries");
    expect(ok("GET " S "/audit?after=%ld", entries - 1), "{'audit': [{'hash': '%s'}]}",
           text(report, "head/hash"));
}
END_TEST

SUITE("doses", GUARDED, bad_futility_and_close_at_are_refused_by_name,
      a_trial_of_useless_doses_finishes_for_futility,
      an_unsafe_dose_is_closed_and_the_control_alone_enrols_nobody,
      between_looks_an_unsafe_dose_is_warned_of, a_positive_trial_is_not_called_undecided,
      closing_the_control_must_be_meant,
      a_trial_with_subjects_takes_no_value_without_one_unless_it_is_external,
      a_blinded_site_reports_and_sees_its_own_values_and_nothing_of_the_question,
      the_report_accounts_for_every_subject_and_decision)
