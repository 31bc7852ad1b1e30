/* A trial's protocol: strata, looks and stops that hold; and the roles that stay blinded. */
#include "api/harness/steps.h"

#define STRATA "'strata': {'severity': ['mild', 'severe'], 'site': []}"
#define ENROL "POST " S "/subjects "

/* Assignments are random, so the gaps are wide enough for b to lead surely whatever they are. */
static int effect_of(const char *design)
{
    if (!strcmp(design, "c"))
        return -1000000000;
    return strcmp(design, "b") ? 0 : 1000;
}

/* Enrols subjects `from` to `to`, each with an outcome. Gives the last. */
static json_t *treat(int from, int to)
{
    json_t *subject = NULL;
    for (int id = from; id <= to; id++) {
        subject = created(ENROL "{'subject': '%d'}", id);
        ok("PUT " S "/subjects/%d/outcome {'value': %d}", id,
           id % 7 + effect_of(text(subject, "design")) + 10 * (id < 7 ? id : 0));
    }
    return subject;
}

START_TEST(bad_protocols_are_refused_by_name)
{
    static const char *const bad[][2] = {
        {"'strata': ['site']", "/strata"},
        {"'strata': {'severity': []}", "/strata/severity"},
        {"'strata': {'severity': ['mild', 'mild']}", "/strata/severity/1"},
        {"'strata': {'severity': ['mild', 2]}", "/strata/severity/1"},
        {"'strata': {'': ['a', 'b']}", "/strata"},
        {"'looks': 40", "/looks"},
        {"'looks': [40, 40]", "/looks/1"},
        {"'looks': [0]", "/looks/0"},
        {"'looks': [40, 101]", "/looks/1"},
    };
    for (size_t i = 0; i < COUNT_OF(bad); i++)
        refused(422, "invalid", bad[i][1], "POST /v1/studies %s",
                study_body(format("'kind': 'trial', %s", bad[i][0])));
    refused(422, "unsupported", "/looks", "POST /v1/studies %s", study_body("'looks': [4]"));
}
END_TEST

START_TEST(an_enrolment_gives_a_known_level_of_every_factor)
{
    create_trial(STRATA);
    refused(422, "missing_field", "/strata/severity", ENROL "{'subject': '1', 'site': 'n'}");
    refused(422, "missing_field", "/site",
            ENROL "{'subject': '1', 'strata': {'severity': 'mild'}}");
    refused(422, "invalid", "/strata/severity",
            ENROL "{'subject': '1', 'site': 'n', 'strata': {'severity': 'Mild'}}");
    refused(422, "unknown_field", "/strata/age",
            ENROL "{'subject': '1', 'site': 'n', 'strata': {'severity': 'mild', 'age': 'old'}}");
    expect(status(), "{'pending': 0, " STRATA "}");

    json_t *first = created(ENROL "{'subject': '1', 'site': 'n', 'strata': {'severity': 'mild'}}");
    expect(first, "{'site': 'n', 'strata': {'severity': 'mild'}}");
    expect_same(ok(ENROL "{'subject': '1', 'strata': {'severity': 'mild'}}"), first);
    expect_same(ok(ENROL "{'subject': '1'}"), first);
    refused(409, "value_conflict", "/strata",
            ENROL "{'subject': '1', 'strata': {'severity': 'severe'}}");
    ok("GET " S "/subjects?format=csv");
    expect_text(last->body.data, ",strata.severity");
    expect_text(last->body.data, ",mild");
}
END_TEST

START_TEST(an_id_that_was_only_typed_otherwise_needs_confirming)
{
    create_trial("'blinded': true");
    created(ENROL "{'subject': 'N-01 É', 'site': 'north'}");
    static const char *const retyped[] = {"n-01 é",   "N-01  É",       "N\\u201301\\u00a0É",
                                          "Ｎ-０1 É", "N-01 É\\u200b", "N-01 É\\u00a0"};
    for (size_t i = 0; i < COUNT_OF(retyped); i++)
        refused(409, "similar_subject", "/subject", ENROL "{'subject': '%s'}", retyped[i]);
    expect_text(last->body.data, "N-01 É");
    created(ENROL "{'subject': 'N-1 É'}");
    as(make_token("'role': 'site', 'study': 's', 'site': 'south'"));
    refused(409, "similar_subject", "/subject", ENROL "{'subject': 'n-01 é'}");
    expect_no_text(last->body.data, "N-01");
    created(ENROL "{'subject': 'n-01 é', 'distinct': true}");
    ok(ENROL "{'subject': 'n-01 é'}");
}
END_TEST

START_TEST(probabilities_and_stops_wait_for_a_look)
{
    create_trial("'designs': ['a', 'b', 'c'], 'looks': [15, 30]");
    /* The rule's picks depend on each design's count, so only one outcome is left to chance. */
    summarise("a", 5, effect_of("a"), 1e4);
    summarise("b", 5, effect_of("b"), 1e4);
    summarise("c", 4, effect_of("c"), 1);
    json_t *before_look = treat(15, 15);
    ck_assert_double_eq_tol(number(before_look, "probabilities/1"), 1.0 / 3, 1e-12);
    expect(status(), "{'trial': {'looks_taken': 1, 'next_look': 30}}");
    json_t *after_look = at(treat(16, 16), "probabilities");
    ck_assert_double_eq_tol(json_real_value(json_array_get(after_look, 2)), 0.2 / 3, 1e-12);

    refused(422, "missing_field", "/reason", "PATCH " S " {'stop': {'pcs': 0.6}}");
    refused(422, "missing_field", "/reason", "PATCH " S " {'rule': 'equal'}");
    refused(422, "missing_field", "/reason", "PATCH " S " {'budget': 99}");
    ok("PATCH " S " {'budget': 100, 'paused': false}");
    expect(ok("PATCH " S " {'stop': {'pcs': 0.6}, 'reason': 'amendment 1'}"),
           "{'state': 'running'}");
    crash_and_restart();
    expect_same(at(treat(17, 30), "probabilities"), after_look);
    expect(status(), "{'state': 'finished', 'finish_reason': 'pcs', 'trial': {'next_look': null,"
                     " 'stopped': {'reason': 'pcs', 'observed': 30}}}");
    expect(ok("GET " S "/audit?action=look,stop&actor=OCBAD"),
           "{'audit': [{'action': 'look'}, {'action': 'look'}, {'action': 'stop'}]}");
}
END_TEST

START_TEST(a_stop_holds_although_later_outcomes_undo_it)
{
    create_trial("'stop': {'pcs': 0.9}");
    int late = 0;
    for (int id = 7; id <= 12; id++)
        if (!strcmp(text(created(ENROL "{'subject': 'late-%d'}", id), "design"), "b"))
            late = id;
    treat(1, 6);
    expect(status(), "{'state': 'draining', 'trial': {'stopped': {'observed': 6}}}");
    ok("PUT " S "/subjects/late-%d/outcome {'value': -3000}", late);
    ok("PATCH " S " {'budget': 200}");
    crash_and_restart();
    refused(409, "not_enrolling", NULL, ENROL "{'subject': 'next'}");
    ck_assert(warns("reached its stop at 6 outcomes"));
    expect(ok("POST " S "/resume {'reason': 'the stop rested on six'}"),
           "{'state': 'running', 'trial': {'stopped': null}}");
    created(ENROL "{'subject': 'next'}");
}
END_TEST

START_TEST(a_target_share_honours_its_floor)
{
    create_trial("'designs': [{'name': 'control', 'min_share': 0.3}, 'a', 'b'], 'budget': 200");
    summarise("control", 50, -9, 1);
    summarise("a", 50, 0, 1);
    summarise("b", 50, 0.1, 1);
    json_t *designs = at(status(), "designs");
    ck_assert_double_eq_tol(number(designs, "0/target_share"), 0.3, 1e-12);
    ck_assert_double_eq_tol(number(designs, "0/assignment_probability"), 0.3, 1e-12);
    ck_assert_double_eq_tol(number(designs, "1/target_share") + number(designs, "2/target_share"),
                            0.7, 1e-9);
}
END_TEST

START_TEST(a_monitor_sees_every_subject_but_no_design_or_outcome)
{
    create_trial("'designs': ['dose-low', 'dose-high'], " STRATA);
    created(ENROL "{'subject': '1', 'site': 'north', 'strata': {'severity': 'mild'}}");
    created(ENROL "{'subject': '2', 'site': 'south', 'strata': {'severity': 'mild'}}");
    ok("PUT " S "/subjects/1/outcome {'value': 98765}");
    ok("PATCH " S " {'paused': true}");
    long analyst = integer(created("POST /v1/tokens {'role': 'analyst', 'study': 's'}"), "id");
    as(make_token("'role': 'monitor', 'study': 's'"));
    expect(ok("GET /v1/me"), "{'trial': {'enrolment': 'paused', " STRATA "}}");
    expect(ok("GET " S "/subjects"), "{'subjects': [{'state': 'observed'}, {'site': 'south'}]}");
    static const char *const views[] = {"", "/1", "?format=csv"};
    static const char *const secrets[] = {"dose-", "98765", ",0.5", "[0.", "audit_entries"};
    for (size_t i = 0; i < COUNT_OF(views); i++) {
        ok("GET " S "/subjects%s", views[i]);
        for (size_t j = 0; j < COUNT_OF(secrets); j++)
            expect_no_text(last->body.data, secrets[j]);
    }
    static const char *const others[] = {"admin", "analyst", "viewer", "pharmacist", "monitor"};
    for (size_t i = 0; i < COUNT_OF(others); i++)
        refused(403, "forbidden", "/role", "POST /v1/tokens {'role': '%s', 'study': 's'}",
                others[i]);
    make_token("'role': 'site', 'study': 's', 'site': 'west'");
    expect(ok("GET /v1/tokens"), "{'tokens': [{'site': 'west'}]}");
    refused(404, "unknown_token", NULL, "DELETE /v1/tokens/%ld", analyst);
}
END_TEST

START_TEST(a_pharmacy_can_be_held_to_one_site_or_to_looking_codes_up)
{
    create_trial("'blinded': true");
    json_t *south = created(ENROL "{'subject': '1', 'site': 'south'}");
    json_t *north = created(ENROL "{'subject': '2', 'site': 'north'}");
    created(ENROL "{'subject': '3', 'site': 'north'}");
    ok("POST " S "/closures {'design': '%s', 'reason': 'rash'}", text(north, "design"));
    const char *dispenser = make_token("'role': 'dispenser', 'study': 's'");
    as(make_token("'role': 'pharmacist', 'study': 's', 'site': 'north'"));
    expect(ok("GET " S "/codes?limit=1"),
           "{'codes': [{'code': '%s', 'closed': true}], 'next': '1'}", text(north, "code"));
    refused(404, "unknown_code", NULL, "GET " S "/codes/%s", text(south, "code"));
    refused(404, "unknown_subject", NULL, "POST " S "/subjects/1/unblindings {'reason': 'x'}");
    as(dispenser);
    expect(ok("GET " S "/codes/%s", text(south, "code")), "{'design': '%s'}",
           text(south, "design"));
    refused(403, "forbidden", NULL, "GET " S "/codes");
}
END_TEST

START_TEST(the_trail_can_be_filtered)
{
    create_trial("'blinded': true");
    treat(1, 2);
    const char *created_at = text(status(), "created_at");
    expect(ok("GET " S "/audit?subject=2"), "{'audit': [{'id': 4}, {'id': 5}]}");
    expect(all_pages(S "/audit?action=create,outcome&limit=1", "audit"),
           "[{'id': 1}, {'id': 3}, {'id': 5}]");
    expect(ok("GET " S "/audit?action=out"), "{'audit': []}");
    expect(ok("GET " S "/audit?action=create&since=%s&until=%.10s", created_at, created_at),
           "{'audit': [{'id': 1}]}");
    expect(ok("GET " S "/audit?until=2001-01-01"), "{'audit': []}");
    expect(ok("GET " S "/audit?since=2999-01-01T00:00:00Z"), "{'audit': []}");
    refused(422, "invalid", "/since", "GET " S "/audit?since=3/1/2027");
}
END_TEST

SUITE("protocol", GUARDED, bad_protocols_are_refused_by_name,
      an_enrolment_gives_a_known_level_of_every_factor,
      an_id_that_was_only_typed_otherwise_needs_confirming, probabilities_and_stops_wait_for_a_look,
      a_stop_holds_although_later_outcomes_undo_it, a_target_share_honours_its_floor,
      a_monitor_sees_every_subject_but_no_design_or_outcome,
      a_pharmacy_can_be_held_to_one_site_or_to_looking_codes_up, the_trail_can_be_filtered)
