/* Results with several outputs: how they are checked, stored, corrected and listed. */
#include "api/harness/steps.h"

#define OUTPUTS                                                                                    \
    "'outputs': ['wait', {'name': 'beds', 'unit': '%%', 'low': 0, 'high': 100},"                   \
    " {'name': 'full', 'type': 'binary'}], 'constraints': [{'output': 'beds', 'min': 80}]"

static json_t *send_values(const char *design, const char *values)
{
    return ok("POST " S "/observations {'design': '%s', 'values': {%s}}", design, values);
}

START_TEST(every_output_is_stored_and_shown_even_if_nothing_depends_on_it)
{
    create_study(OUTPUTS);
    send_values("a", "'wait': 1, 'beds': 80, 'full': 1");
    send_values("a", "'wait': 2, 'beds': 84, 'full': false");
    send_values("a", "'wait': 6, 'beds': 88, 'full': null");
    json_t *before = status();
    expect(at(before, "designs/0"),
           "{'n': 3, 'mean': 3, 'variance': 7, 'outputs': {'wait': {'n': 3, 'mean': 3},"
           " 'beds': {'n': 3, 'mean': 84, 'variance': 16}, 'full': {'n': 2, 'mean': 0.5}}}");
    ck_assert(number(before, "designs/0/outputs/full/interval/0") > 0);
    ck_assert(number(before, "designs/0/outputs/full/interval/1") < 1);
    expect(ok("GET " S "/observations"),
           "{'observations': [{'value': 1, 'values': {'wait': 1, 'beds': 80, 'full': 1}},"
           " {'values': {'full': 0}}, {'values': {'wait': 6, 'full': null}}]}");
    crash_and_restart();
    expect_same(status(), before);
}
END_TEST

START_TEST(a_bad_value_is_refused_by_name_and_nothing_is_stored)
{
    static const char *const cases[][3] = {
        {"'values': {'wait': 1}", "missing_field", "values/beds"},
        {"'values': {'wait': null, 'beds': 80}", "missing_field", "values/wait"},
        {"'values': {'wait': 1, 'beds': 80, 'cost': 3}", "unknown_field", "values/cost"},
        {"'values': {'wait': 1, 'beds': 80, 'full': 2}", "invalid", "values/full"},
        {"'values': {'wait': 1, 'beds': 80, 'full': 0.5}", "invalid", "values/full"},
        {"'values': {'wait': 1, 'beds': 100.5}", "invalid", "values/beds"},
        {"'values': {'wait': 1, 'beds': -1}", "invalid", "values/beds"},
        {"'values': {'wait': '1', 'beds': 80}", "invalid", "values/wait"},
        {"'values': {'wait': true, 'beds': 80}", "invalid", "values/wait"},
        {"'values': [1, 80]", "invalid", "values"},
        {"'value': 1", "invalid", "value"},
        {"'key': 'k'", "missing_field", "values"},
        {"'n': 4, 'mean': 1, 'variance': 1", "invalid", "mean"},
        {"'n': 4, 'mean': {'wait': 1, 'beds': 80}, 'variance': {'wait': 1}", "missing_field",
         "variance/beds"},
        {"'n': 4, 'mean': {'wait': 1, 'beds': 80, 'full': 0.4}, 'variance': {'wait': 1, 'beds': 1}",
         "invalid", "mean/full"},
    };
    create_study(OUTPUTS);
    json_t *before = snapshot();
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        json_t *problem = refused(422, cases[i][1], format("/observations/1/%s", cases[i][2]),
                                  "POST " S "/observations {'observations': [{'design': 'a',"
                                  " 'values': {'wait': 1, 'beds': 80}}, {'design': 'b', %s}]}",
                                  cases[i][0]);
        const char *slash = strchr(cases[i][2], '/');
        expect_text(text(problem, "detail"), slash ? slash + 1 : cases[i][2]);
    }
    expect_same(snapshot(), before);
}
END_TEST

START_TEST(value_serves_a_study_of_one_output_and_is_checked)
{
    create_study("'outputs': [{'name': 'cured', 'type': 'binary'}]");
    observe("a", 1);
    send_values("a", "'cured': 0");
    ok("POST " S "/observations {'design': 'a', 'n': 30, 'mean': 0.333}");
    json_t *problem =
        refused(422, "invalid", "/value", "POST " S "/observations {'design': 'a', 'value': 2}");
    expect_text(text(problem, "detail"), "cured");
    refused(422, "invalid", "/value",
            "POST " S "/observations/1/corrections {'value': 0.5, 'reason': 'r'}");
    ck_assert_double_eq_tol(number(status(), "designs/0/mean"), 11.5 / 33, 1e-12);
}
END_TEST

START_TEST(a_plain_study_takes_values_too)
{
    create_study("'seed': 1");
    send_values("a", "'value': 4");
    expect(status(), "{'outputs': [{'name': 'value', 'type': 'number'}], 'objective': 'value',"
                     " 'constraints': [], 'top': 1, 'control': null, 'common_seeds': false,"
                     " 'rule': 'ocba-u', 'selected': ['a'], 'pcs_is_bound': false, 'designs':"
                     " [{'outputs': {'value': {'mean': 4}}, 'p_feasible': null,"
                     " 'versus_control': null}, {}]}");
}
END_TEST

START_TEST(a_summary_counts_as_its_values)
{
    create_study(OUTPUTS);
    send_values("a", "'wait': 1, 'beds': 80, 'full': 1");
    send_values("a", "'wait': 2, 'beds': 84, 'full': 0");
    send_values("a", "'wait': 6, 'beds': 88, 'full': 0");
    ok("POST " S "/observations {'design': 'b', 'n': 3, 'mean': {'wait': 3, 'beds': 84,"
       " 'full': 0.3333}, 'variance': {'wait': 7, 'beds': 16}}");
    restart();
    expect_same(at(status(), "designs/1/outputs"), at(status(), "designs/0/outputs"));
    expect(at(ok("GET " S "/observations"), "observations/3"),
           "{'n': 3, 'values': {'beds': 84}, 'variances': {'wait': 7, 'beds': 16}}");
}
END_TEST

START_TEST(a_repeat_must_agree_in_every_output)
{
    create_study(OUTPUTS);
    expect(ok("POST " S "/next"), "{'outputs': ['wait', 'beds', 'full']}");
    const char *tell = "POST " S "/observations {'lease': 1, 'values': {'wait': 1, ";
    ok("%s 'beds': 80}}", tell);
    expect(ok("%s 'beds': 80}}", tell), "{'accepted': 0, 'duplicates': 1}");
    refused(409, "value_conflict", "/values", "%s 'beds': 81}}", tell);
    refused(409, "value_conflict", "/values", "%s 'beds': 80, 'full': 0}}", tell);
    ok("POST " S "/observations/1/corrections {'values': {'beds': 90}, 'reason': 'r'}");
    expect(ok("%s 'beds': 80}}", tell), "{'duplicates': 1}");
    expect(ok("%s 'beds': 90}}", tell), "{'duplicates': 1}");
}
END_TEST

START_TEST(a_correction_changes_the_outputs_that_it_names)
{
    create_study(OUTPUTS);
    send_values("a", "'wait': 1, 'beds': 8, 'full': 1");
    send_values("a", "'wait': 50, 'beds': 50, 'full': 1");
    send_values("a", "'wait': 2, 'beds': 84, 'full': 0");
    send_values("b", "'wait': 1, 'beds': 80");
    send_values("b", "'wait': 2, 'beds': 84, 'full': 0");
    const char *correct = "POST " S "/observations/1/corrections {'reason': 'typo', 'values':";
    refused(422, "missing_field", "/values/beds", "%s {'beds': null}}", correct);
    refused(422, "invalid", "/values/beds", "%s {'beds': 800}}", correct);
    expect(ok("%s {'beds': 80, 'full': null}}", correct),
           "{'corrected': true, 'values': {'wait': 1, 'beds': 80, 'full': null}}");
    ok("POST " S "/observations/2/corrections {'void': true, 'reason': 'wrong ward'}");
    expect_same(at(status(), "designs/0/outputs"), at(status(), "designs/1/outputs"));
    expect_text(text(ok("GET " S "/audit"), "audit/6/detail"),
                requote("'old_values':{'wait':1,'beds':8,'full':1}"));
}
END_TEST

START_TEST(the_export_has_a_column_for_each_output)
{
    create_study("'outputs': ['wait', 'duration', '-x, y']");
    send_values("a", "'wait': 1.5, '-x, y': -2");
    const char *csv = send_request("GET " S "/observations?format=csv")->body.data;
    expect_text(csv,
                "id,design,wait,values.duration,\"'-x, y\",n,variance.wait,variance.duration,");
    expect_text(csv, "\n1,a,1.5,,-2,1,,,,");
}
END_TEST

SUITE("outputs", OPEN, every_output_is_stored_and_shown_even_if_nothing_depends_on_it,
      a_bad_value_is_refused_by_name_and_nothing_is_stored,
      value_serves_a_study_of_one_output_and_is_checked, a_plain_study_takes_values_too,
      a_summary_counts_as_its_values, a_repeat_must_agree_in_every_output,
      a_correction_changes_the_outputs_that_it_names, the_export_has_a_column_for_each_output)
