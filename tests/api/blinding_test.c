/* What sites, pharmacists and viewers of a trial can and cannot learn. */
#include "api/harness/steps.h"

#define DOSES "'designs': [{'name': 'dose-low', 'params': {'milligrams': 5}}, 'dose-high']"

static const char *site_token(const char *site)
{
    as(ADMIN_TOKEN);
    return make_token("'role': 'site', 'study': 's', 'site': '%s'", site);
}

START_TEST(a_site_sees_only_its_own_subjects)
{
    create_trial(DOSES);
    const char *north = site_token("north"), *south = site_token("south");
    as(north);
    json_t *subject = created("POST " S "/subjects {'subject': 'n-1'}");
    expect(subject, "{'site': 'north'}");
    expect_text(text(subject, "design"), "dose-");
    expect_no_text(last->body.data, "probabilities");
    expect_no_text(last->body.data, "draw");
    refused(403, "forbidden", NULL, "POST " S "/subjects {'subject': 'n-2', 'site': 'south'}");

    as(south);
    static const char *const tries[] = {"GET " S "/subjects/n-1",
                                        "PUT " S "/subjects/n-1/outcome {'value': 1}",
                                        "POST " S "/subjects/n-1/unblindings {'reason': 'x'}"};
    for (size_t i = 0; i < COUNT_OF(tries); i++)
        refused(404, "unknown_subject", NULL, "%s", tries[i]);
    refused(409, "subject_taken", NULL, "POST " S "/subjects {'subject': 'n-1'}");
    expect_no_text(last->body.data, "north");
    created("POST " S "/subjects {'subject': 's-1'}");
    created("POST " S "/subjects {'subject': 's-2'}");
    expect(all_pages(S "/subjects?limit=1", "subjects"), "[{'subject':'s-1'}, {'subject':'s-2'}]");
    ok("GET " S "/subjects?format=csv");
    expect_no_text(last->body.data, "n-1");
    expect_no_text(last->body.data, "0.5");
}
END_TEST

START_TEST(a_cursor_tells_nothing_of_other_sites)
{
    create_trial(DOSES ", 'outcome_days': 0");
    for (int id = 1; id <= 21; id++)
        created("POST " S "/subjects {'subject': '%d', 'site': '%s'}", id,
                id % 7 ? "south" : "north");
    as(site_token("north"));
    expect(ok("GET " S "/subjects?limit=1"), "{'subjects': [{'subject': '7'}], 'next': '1'}");
    expect(ok("GET " S "/subjects?after=2"), "{'subjects': [{'subject': '21'}], 'next': null}");
    ok("PUT " S "/subjects/14/outcome {'value': 1}");
    expect(all_pages(S "/subjects?limit=1&overdue=true", "subjects"),
           "[{'subject': '7'}, {'subject': '21'}]");
}
END_TEST

START_TEST(a_site_cannot_undo_a_voiding_by_repeating_itself)
{
    create_trial(DOSES);
    const char *site = site_token("north"), *outcome = "PUT " S "/subjects/1/outcome";
    created("POST " S "/subjects {'subject': '1', 'site': 'north'}");
    ok("%s {'value': 4}", outcome);
    ok("POST " S "/observations/1/corrections {'void': true, 'reason': 'wrong patient'}");
    as(site);
    refused(409, "already_void", "/value", "%s {'value': 4}", outcome);
    expect(ok("%s {'value': 5}", outcome), "{'state': 'observed'}");
    as(ADMIN_TOKEN);
    ok("POST " S "/observations/2/corrections {'void': true, 'reason': 'by mistake'}");
    expect(ok("%s {'value': 5}", outcome), "{'state': 'observed', 'value': 5}");
    expect(status(), "{'observed': 1}");
}
END_TEST

START_TEST(a_blinded_site_learns_no_design_by_any_route)
{
    create_trial(DOSES ", 'blinded': true");
    summarise("dose-low", 10, 1234.5, 1);
    summarise("dose-high", 10, 1234.5, 1);
    const char *site = site_token("north");
    static const char *const requests[] = {
        "POST " S "/subjects {'subject': '1'}",
        "POST " S "/subjects {'subject': '1'}",
        "POST " S "/subjects {'subject': '2', 'design': 'x'}",
        "POST " S "/subjects?dry_run=true {'subject': '2'}",
        "PUT " S "/subjects/1/outcome {'missing': 'late'}",
        "PUT " S "/subjects/1/outcome {'value': 1}",
        "PUT " S "/subjects/1/outcome {'value': 2}",
        "POST " S "/subjects/1/unblindings {}",
        "GET " S "/subjects/1",
        "GET " S "/subjects",
        "GET " S "/subjects?format=csv",
        "GET " S "/subjects?design=x",
        "GET " S "/codes",
        "GET " S,
        "GET /v1/me",
    };
    static const char *const secrets[] = {"dose-",        "milligrams",      "1234",         "0.5",
                                          "\"pending\":", "\"observation\"", "\"observed\":"};
    as(site);
    for (size_t i = 0; i < COUNT_OF(requests); i++) {
        const struct reply *reply = send_request("%s", requests[i]);
        ck_assert_int_ne(reply->status, 0);
        for (size_t j = 0; j < COUNT_OF(secrets); j++)
            expect_no_text(reply->body.data, secrets[j]);
    }
    expect(ok("GET " S "/subjects"), "{'subjects': [{'subject': '1', 'unblinded': false}]}");
}
END_TEST

START_TEST(a_refused_site_cannot_tell_why)
{
    create_trial(DOSES);
    summarise("dose-low", 10, 0, 1);
    summarise("dose-high", 10, 9, 1);
    const char *site = site_token("north");
    static const char *const causes[] = {"'paused': true", "'paused': false, 'budget': 20",
                                         "'budget': 100, 'stop': {'pcs': 0.9}"};
    json_t *first = NULL;
    for (size_t i = 0; i < COUNT_OF(causes); i++) {
        as(ADMIN_TOKEN);
        ok("PATCH " S " {%s}", causes[i]);
        as(site);
        json_t *problem =
            refused(409, "not_enrolling", NULL, "POST " S "/subjects {'subject':'1'}");
        first = first ? first : problem;
        expect_same(problem, first);
    }
}
END_TEST

START_TEST(a_pharmacist_maps_each_code_to_its_dose)
{
    create_trial(DOSES ", 'blinded': true");
    const char *pharmacist = make_token("'role': 'pharmacist', 'study': 's'");
    as(site_token("north"));
    json_t *by_code = json_object();
    for (int id = 0; id < 12; id++)
        json_object_set_new(by_code,
                            text(created("POST " S "/subjects {'subject':'%d'}", id), "code"),
                            json_integer(id));
    ck_assert_uint_eq(json_object_size(by_code), 12); /* so that one unblinding reveals no other */
    as(pharmacist);
    json_t *codes = all_pages(S "/codes?limit=5", "codes");
    ck_assert_uint_eq(json_array_size(codes), 12);
    as(ADMIN_TOKEN);
    FOR_EACH (code, codes) {
        expect(code, "{'closed': false}");
        json_object_del(code, "closed");
        expect(ok("GET " S "/subjects/%s", dump(json_object_get(by_code, text(code, "code")))),
               "%s", dump(code));
    }
}
END_TEST

START_TEST(an_unblinding_needs_a_reason_and_is_recorded)
{
    create_trial(DOSES ", 'blinded': true");
    const char *design =
        text(created("POST " S "/subjects {'subject':'1','site':'north'}"), "design");
    created("POST " S "/subjects {'subject': '2', 'site': 'north'}");
    as(site_token("north"));
    refused(422, "missing_field", "/reason", "POST " S "/subjects/1/unblindings");
    refused(422, "invalid", "/reason", "POST " S "/subjects/1/unblindings {'reason': ' '}");
    for (int i = 0; i < 2; i++)
        expect(ok("POST " S "/subjects/1/unblindings {'reason': 'emergency %d'}", i),
               "{'subject': '1', 'design': '%s'}", design);
    crash_and_restart();
    expect(ok("GET " S "/subjects"), "{'subjects': [{'unblinded': true}, {'unblinded': false}]}");
    expect_no_text(last->body.data, "dose-");
    as(ADMIN_TOKEN);
    json_t *trail = at(ok("GET " S "/audit?after=4"), "audit");
    expect(trail, "[{'action': 'unblind', 'subject': '1', 'reason': 'emergency 0'},"
                  "{'action': 'unblind', 'reason': 'emergency 1'}]");
    expect_text(text(trail, "0/actor"), "site");
}
END_TEST

START_TEST(a_viewer_gets_results_without_subjects)
{
    create_trial(DOSES);
    created("POST " S "/subjects {'subject': 'patient-1'}");
    ok("PUT " S "/subjects/patient-1/outcome {'value': 3}");
    expect(ok("GET " S "/observations"), "{'observations': [{'subject': 'patient-1'}]}");
    as(make_token("'role': 'viewer', 'study': 's'"));
    expect(ok("GET " S "/observations"), "{'observations': [{'value': 3, 'subject': null}]}");
    expect_no_text(last->body.data, "patient-1");
    ok("GET " S "/observations?format=csv");
    expect_no_text(last->body.data, "patient-1");
    ck_assert(!file_holds(ocbad.log, "patient-1") && !file_holds(ocbad.log, "dose-"));
}
END_TEST

SUITE("blinding", GUARDED, a_site_sees_only_its_own_subjects, a_cursor_tells_nothing_of_other_sites,
      a_site_cannot_undo_a_voiding_by_repeating_itself,
      a_blinded_site_learns_no_design_by_any_route, a_refused_site_cannot_tell_why,
      a_pharmacist_maps_each_code_to_its_dose, an_unblinding_needs_a_reason_and_is_recorded,
      a_viewer_gets_results_without_subjects)
