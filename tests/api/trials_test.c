/* Enrolment, randomisation and outcomes, as the analyst sees them. */
#include "api/harness/steps.h"

#include <math.h>
#include <unistd.h>

static json_t *enrol(int subject)
{
    return created("POST " S "/subjects {'subject': '%d'}", subject);
}

static json_t *report(int subject, const char *outcome)
{
    return ok("PUT " S "/subjects/%d/outcome {%s}", subject, outcome);
}

START_TEST(a_subject_id_is_text_and_keeps_its_assignment)
{
    create_trial("'designs': 5, 'lease_seconds': 0.05");
    static const char *const ids[][2] = {{"007", "007"}, {"7", "7"}, {"a/b é+", "a%2Fb%20%C3%A9+"}};
    json_t *subjects = json_array();
    for (size_t i = 0; i < COUNT_OF(ids); i++)
        json_array_append(subjects, created("POST " S "/subjects {'subject': '%s'}", ids[i][0]));
    ok("PATCH " S " {'paused': true}");
    crash_and_restart();
    usleep(100000);
    for (size_t i = 0; i < COUNT_OF(ids); i++) {
        json_t *subject = json_array_get(subjects, i);
        expect(subject, "{'subject': '%s', 'state': 'pending', 'code': null}", ids[i][0]);
        expect_same(ok("POST " S "/subjects {'subject': '%s'}", ids[i][0]), subject);
        expect_same(ok("GET " S "/subjects/%s", ids[i][1]), subject);
    }
    expect_same(all_pages(S "/subjects?limit=2", "subjects"), subjects);
    expect(status(), "{'pending': 3, 'failures': 0}");
    refused(422, "invalid", "/subject", "POST " S "/subjects {'subject': 7}");
    refused(422, "invalid", "/subject", "POST " S "/subjects {'subject': ''}");
    refused(422, "invalid", "/subject", "POST " S "/subjects {'subject': '..'}");
    refused(404, "unknown_subject", NULL, "GET " S "/subjects/07");
}
END_TEST

START_TEST(each_kind_keeps_to_its_own_routes)
{
    create_study("'name': 'farm'");
    refused(409, "wrong_kind", NULL, "POST /v1/studies/farm/subjects {'subject': '1'}");
    create_trial("'budget': 10");
    refused(409, "wrong_kind", NULL, "POST " S "/next");
    refused(409, "wrong_kind", NULL, "POST " S "/leases/1/renew");
    refused(409, "wrong_kind", NULL, "POST " S "/observations {'design':'a','value':1,'next':1}");
    expect(status(), "{'observed': 0}");
    answered(204, "DELETE " S);
    create_trial("'budget': 10");
    enrol(1);
    report(1, "'missing': 'withdrew'");
    refused(409, "has_subjects", NULL, "DELETE " S);
}
END_TEST

static void expect_draw_chose_design(const json_t *subject)
{
    double total = 0;
    int chosen = 1;
    FOR_EACH (probability, at(subject, "probabilities")) {
        total += json_number_value(probability);
        chosen += total <= number(subject, "draw");
    }
    ck_assert_double_eq_tol(total, 1, 1e-12);
    expect(subject, "{'design': '%d'}", chosen);
}

START_TEST(the_first_subjects_fill_shuffled_blocks)
{
    create_trial("'designs': 3, 'n0': 2, 'seed': 1");
    for (int block = 0; block < 4; block++) {
        int places[] = {2, 2, 2};
        for (int left = 6; left > 0; left--) {
            json_t *subject = enrol(block * 6 + 6 - left);
            for (int i = 0; i < 3; i++)
                ck_assert_double_eq_tol(number(subject, format("probabilities/%d", i)),
                                        (double)places[i] / left, 1e-12);
            expect_draw_chose_design(subject);
            places[text(subject, "design")[0] - '1']--;
        }
    }

    /* The seed, which viewers can read, does not give the draws away. */
    create_trial("'designs': 3, 'n0': 2, 'seed': 1, 'name': 'twin'");
    json_t *twin = created("POST /v1/studies/twin/subjects {'subject': '0'}");
    ck_assert(number(twin, "draw") != number(ok("GET " S "/subjects/0"), "draw"));
}
END_TEST

/* A simulation study with the same data and pending work shows the rule's next k picks. */
START_TEST(probabilities_mix_the_next_picks_with_equal_shares)
{
    const char *data = "{'observations': [{'design': '1', 'n': 9, 'mean': 0, 'variance': 1},"
                       "{'design': '2', 'n': 6, 'mean': 1, 'variance': 2},"
                       "{'design': '3', 'n': 7, 'mean': 1.4, 'variance': 1},"
                       "{'design': '4', 'n': 8, 'mean': -3, 'variance': 1}]}";
    create_trial("'designs': 4, 'budget': 1000");
    create_study("'designs': 4, 'budget': 1000, 'name': 'farm'");
    ok("POST " S "/observations %s", data);
    ok("POST /v1/studies/farm/observations %s", data);
    double wanted[4] = {0.05, 0.05, 0.05, 0.05}, total_draw = 0;
    FOR_EACH (lease, at(ok("POST /v1/studies/farm/next {'count': 4}"), "leases"))
        wanted[text(lease, "design")[0] - '1'] += 0.8 / 4;
    for (int id = 0; id < 60; id++) {
        json_t *subject = enrol(id);
        for (int i = 0; i < 4; i++)
            ck_assert_double_eq_tol(number(subject, format("probabilities/%d", i)), wanted[i],
                                    1e-12);
        expect_draw_chose_design(subject);
        total_draw += number(subject, "draw");
        report(id, "'missing': 'so that the next starts alike'");
    }
    ck_assert_double_eq_tol(total_draw / 60, 0.5, 6 * sqrt(1.0 / 12 / 60));
}
END_TEST

START_TEST(a_control_keeps_its_share_and_a_closed_dose_gets_none)
{
    refused(422, "invalid", NULL, "POST /v1/studies %s",
            study_body("'kind': 'trial', 'designs': [{'name': 'a', 'min_share': 0.6},"
                       "{'name': 'b', 'min_share': 0.6}]"));
    create_trial("'designs': [{'name': '1', 'min_share': 0.3}, '2', '3'], 'budget': 200");
    refused(422, "invalid", NULL, "POST " S "/designs {'designs': [{'name':'4','min_share':0.8}]}");
    summarise("1", 20, -50, 1);
    summarise("2", 20, 1, 1);
    summarise("3", 20, 1.1, 1);
    for (int id = 0; id < 30; id++) {
        if (id == 15)
            ok("POST " S "/closures {'design': '3', 'reason': 'safety'}");
        json_t *subject = enrol(id);
        expect_draw_chose_design(subject);
        ck_assert(number(subject, "probabilities/0") >= 0.3 - 1e-12);
        ck_assert((number(subject, "probabilities/2") == 0) == (id >= 15));
    }
    expect(status(), "{'best': '2'}");
}
END_TEST

START_TEST(a_closed_control_can_be_replaced)
{
    create_trial("'designs': [{'name': '1', 'min_share': 0.6}, '2']");
    ok("POST " S "/closures {'design': '1', 'reason': 'out of stock'}");
    ok("POST " S "/designs {'designs': [{'name': '3', 'min_share': 0.6}]}");
    for (int id = 0; id < 12; id++)
        expect_draw_chose_design(enrol(id));
    ck_assert(number(last->json, "probabilities/0") == 0);
}
END_TEST

START_TEST(missing_outcomes_bring_a_warning)
{
    create_trial("'budget': 100");
    summarise("a", 10, 0, 1);
    ok("POST " S "/closures {'design': 'b', 'reason': 'so that all get a'}");
    for (int id = 0; id < 3; id++) {
        ck_assert(!warns("missing"));
        enrol(id);
        report(id, "'missing': 'withdrew'");
    }
    crash_and_restart();
    ck_assert(warns("missing"));
    report(0, "'value': 1");
    ck_assert(!warns("missing"));
}
END_TEST

START_TEST(nobody_is_turned_away_while_the_budget_lasts)
{
    create_trial("'budget': 40");
    for (int id = 0; id < 40; id++)
        enrol(id);
    expect(status(), "{'state': 'draining', 'pending': 40}");
    refused(409, "not_enrolling", NULL, "POST " S "/subjects {'subject': '40'}");
    report(0, "'missing': 'moved away'");
    enrol(40);
    for (int id = 1; id <= 40; id++)
        report(id, format("'value': %d", id));
    expect(status(), "{'state': 'finished', 'observed': 40, 'pending': 0}");
    expect(report(0, "'value': 3"), "{'state': 'observed', 'missing': null}");
    crash_and_restart();
    expect(status(), "{'observed': 41, 'pending': 0}");
}
END_TEST

START_TEST(an_outcome_changes_only_by_a_correction)
{
    create_trial("'budget': 10");
    const char *design = text(enrol(1), "design"), *outcome = "PUT " S "/subjects/1/outcome";
    refused(422, "invalid", NULL, "%s {}", outcome);
    refused(422, "invalid", "/missing", "%s {'missing': ''}", outcome);
    refused(422, "invalid", NULL, "%s {'value': 1, 'missing': 'x'}", outcome);
    refused(404, "unknown_subject", NULL, "PUT " S "/subjects/2/outcome {'value': 1}");
    expect(report(1, "'missing': 'no visit'"), "{'state': 'missing', 'missing': 'no visit'}");
    report(1, "'missing': 'no visit'");
    json_t *subject = report(1, "'value': 4.5");
    expect_same(report(1, "'value': 4.5"), subject);
    refused(409, "value_conflict", NULL, "%s {'value': 5.4}", outcome);
    refused(409, "value_conflict", NULL, "%s {'missing': 'x'}", outcome);

    const char *correction =
        format("POST " S "/observations/%ld/corrections", integer(subject, "observation"));
    expect(ok("%s {'value': 5.4, 'reason': 'swapped digits'}", correction),
           "{'subject': '1', 'design': '%s'}", design);
    expect(ok("GET " S "/subjects/1"), "{'state': 'observed', 'value': 5.4}");
    ok("%s {'void': true, 'reason': 'wrong patient'}", correction);
    expect(ok("GET " S "/subjects/1"), "{'state': 'void', 'value': null}");
    expect(status(), "{'observed': 0, 'pending': 0}");
    report(1, "'value': 6");
    crash_and_restart();
    expect(status(), "{'observed': 1, 'pending': 0}");
    expect(ok("GET " S "/audit"),
           "{'audit': [{'action': 'create'}, {'action': 'enrol', 'subject': '1'},"
           "{'action': 'missing', 'reason': 'no visit'}, {'action': 'outcome', 'subject': '1'},"
           "{'action': 'correct', 'subject': '1', 'reason': 'swapped digits'},"
           "{'action': 'void', 'subject': '1'},"
           "{'action': 'outcome'}]}");
    expect(json_loads(text(last->json, "audit/1/detail"), 0, NULL),
           "{'design': '%s', 'probabilities': [0.5, 0.5], 'draw': %.17g}", design,
           number(subject, "draw"));
}
END_TEST

START_TEST(overdue_subjects_are_listed)
{
    create_trial("'outcome_days': 14");
    for (int id = 1; id <= 3; id++)
        enrol(id);
    report(1, "'value': 1");
    report(3, "'missing': 'withdrew'");
    expect(ok("GET " S "/subjects?overdue=true"), "{'subjects': []}");
    ok("PATCH " S " {'outcome_days': 1e-6}");
    usleep(200000);
    expect(ok("GET " S "/subjects?overdue=true&limit=1"),
           "{'subjects': [{'subject': '2', 'overdue': true}]}");
    expect(ok("GET " S "/subjects"), "{'subjects': [{'overdue': false}, {}, {'overdue': false}]}");
    refused(422, "invalid", "/overdue", "GET " S "/subjects?overdue=perhaps");
}
END_TEST

START_TEST(assignments_export_as_text)
{
    create_trial("'designs': ['+a', '+b']");
    created("POST " S "/subjects {'subject': '=1+1', 'site': '@north'}");
    ok("PUT " S "/subjects/=1+1/outcome {'value': -2.5}");
    ok("GET " S "/subjects?format=csv");
    const char *file = last->body.data;
    expect_text(file, "subject,site,design,code,state,value,missing,enrolled_at,due_at,draw,"
                      "probabilities,unblindings,outcome_after_unblinding\r\n'=1+1,'@north,'+");
    expect_text(file, ",observed,-2.5,");
    ok("GET " S "/audit?format=csv");
    expect_text(last->body.data, ",enrol,'=1+1,");
}
END_TEST

SUITE("trials", OPEN, a_subject_id_is_text_and_keeps_its_assignment,
      each_kind_keeps_to_its_own_routes, the_first_subjects_fill_shuffled_blocks,
      probabilities_mix_the_next_picks_with_equal_shares,
      a_control_keeps_its_share_and_a_closed_dose_gets_none, a_closed_control_can_be_replaced,
      missing_outcomes_bring_a_warning, nobody_is_turned_away_while_the_budget_lasts,
      an_outcome_changes_only_by_a_correction, overdue_subjects_are_listed,
      assignments_export_as_text)
