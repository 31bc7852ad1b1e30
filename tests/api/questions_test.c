/* Constraints, the top m, a param for an objective and a control: the answers, and the refusals. */
#include "api/harness/steps.h"

#include <math.h>

#define WARD                                                                                       \
    "'goal': 'min', 'outputs': ['wait', 'beds'], 'constraints': [{'output': 'beds', 'min': 80}]"
#define DOSES                                                                                      \
    "'goal': 'min', 'objective': {'param': 'mg'}, 'control': 'placebo', 'outputs': ['relief'],"    \
    " 'constraints': [{'output': 'relief', 'min': 0.45, 'versus': 'placebo'}], 'designs':"         \
    " [{'name': 'high', 'params': {'mg': 20}}, {'name': 'placebo', 'params': {'mg': 0}},"          \
    " {'name': 'low', 'params': {'mg': 10}}]"

/* So many values that each mean is as good as normal, with a standard error of 0.01. */
enum { MANY = 10000 };

static void ward_has(const char *design, double wait, double beds)
{
    ok("POST " S "/observations {'design': '%s', 'n': %d, 'mean': {'wait': %g, 'beds': %g},"
       " 'variance': {'wait': 1, 'beds': 1}}",
       design, MANY, wait, beds);
}

static double normal_below(double z)
{
    return erfc(-z / sqrt(2)) / 2;
}

START_TEST(the_best_design_that_meets_the_constraints_is_selected)
{
    expect(create_study(WARD ", 'designs': ['a', 'b', 'c'], 'budget': 1e6"),
           "{'rule': 'ocba-u-plus', 'selected': [], 'best': null, 'pcs': null}");
    ward_has("a", 1, 71);
    ward_has("b", 2, 80.01);
    ward_has("c", 3, 90);
    json_t *now = status();
    expect(now, "{'selected': ['b'], 'best': 'b', 'pcs_is_bound': false, 'warning_codes': []}");
    ck_assert_double_eq_tol(number(now, "pcs"), normal_below(1), 1e-3);
    ck_assert_double_eq_tol(number(now, "designs/1/p_feasible"), normal_below(1), 1e-3);
    ck_assert(number(now, "designs/0/p_feasible") < 1e-9);
    expect(ok("GET " S "/designs?sort=rank"),
           "{'designs': [{'name': 'b'}, {'name': 'c'}, {'name': 'a'}]}");
    expect(ok("GET /v1/studies"), "{'studies': [{'selected': ['b'], 'pcs_is_bound': false}]}");

    expect(ok("POST " S "/closures {'design': 'b', 'reason': 'no room'}"), "{'selected': ['c']}");
    ok("POST " S "/designs {'designs': ['d']}");
    ward_has("d", 2.5, 85);
    expect(status(), "{'selected': ['d']}");
}
END_TEST

START_TEST(that_no_design_is_feasible_is_an_answer)
{
    create_study(WARD ", 'budget': 1e6, 'stop': {'confidence': 0.95}");
    ward_has("a", 1, 71);
    ward_has("b", 2, 79);
    json_t *now = status();
    expect(now, "{'selected': [], 'best': null, 'state': 'finished', 'finish_reason': 'confidence',"
                " 'warning_codes': []}");
    ck_assert(number(now, "pcs") > 0.999);
    expect(ok("GET " S "/history"), "{'history': [{'best': null}, {'best': null}]}");
}
END_TEST

START_TEST(a_constrained_output_that_never_varies_is_named_as_what_holds_the_stop_up)
{
    create_study(WARD ", 'budget': 1e6, 'stop': {'confidence': 0.95}");
    for (int i = 0; i < 2; i++)
        ok("POST " S "/observations {'design': '%c', 'n': %d, 'mean': {'wait': %d, 'beds': 90},"
           " 'variance': {'wait': 1, 'beds': 0}}",
           'a' + i, MANY, i);
    expect(status(), "{'state': 'running', 'warning_codes': ['constant']}");
    ck_assert(warns("No design has varied in beds"));
}
END_TEST

START_TEST(paired_binary_values_have_no_proven_stop)
{
    const char *paired = "'common_seeds': true, 'outputs': [{'name': 'cured', 'type': 'binary'}]";
    const char *proven = "'stop': {'confidence': 0.95, 'proven': true}";
    refused(422, "unsupported", "/stop", "POST /v1/studies %s",
            study_body(format("%s, %s", paired, proven)));
    create_study("%s", paired);
    refused(422, "unsupported", "/stop", "PATCH " S " {%s}", proven);
}
END_TEST

START_TEST(the_top_designs_come_best_first)
{
    create_study("'top': 2, 'designs': ['a', 'b', 'c'], 'budget': 1e6");
    summarise("a", MANY, 1, 1);
    summarise("b", MANY, 1.02, 1);
    summarise("c", MANY, 5, 1);
    expect(status(), "{'selected': ['c', 'b'], 'best': 'c'}");
    ck_assert_double_eq_tol(number(status(), "pcs"), normal_below(sqrt(2)), 1e-3);
}
END_TEST

START_TEST(the_lowest_dose_that_beats_the_control_is_selected)
{
    create_study(DOSES ", 'budget': 1e6");
    summarise("placebo", MANY, 1, 1);
    summarise("low", MANY, 1.47, 1);
    summarise("high", MANY, 2, 1);
    restart();
    json_t *now = status();
    expect(now, "{'selected': ['low'], 'objective': {'param': 'mg'}, 'designs': [{'mean': 2},"
                " {'versus_control': null, 'p_feasible': null}, {'versus_control': {'output': "
                "'relief'}}]}");
    ck_assert_double_eq_tol(number(now, "pcs"), normal_below(sqrt(2)), 1e-3);
    json_t *versus = at(now, "designs/2/versus_control");
    ck_assert_double_eq_tol(number(versus, "difference"), 0.47, 1e-9);
    ck_assert_double_eq_tol(number(versus, "interval/1"), 0.47 + 1.96 * sqrt(2) / 100, 1e-4);
    ck_assert(number(versus, "p_better") >
              0.999); /* more relief is better, though the goal is min */

    refused(422, "invalid", "/designs/0/params/mg", "POST " S "/designs {'designs': ['lower']}");
    ok("POST " S "/designs {'designs': [{'name': 'lower', 'params': {'mg': 5}}]}");
    summarise("lower", MANY, 1.6, 1);
    expect(status(), "{'selected': ['lower']}");
}
END_TEST

START_TEST(a_control_alone_changes_no_decision)
{
    expect(create_study("'goal': 'min', 'control': 'a', 'budget': 1e6"), "{'rule': 'ocba-u'}");
    summarise("a", MANY, 1, 1);
    summarise("b", MANY, 1.02, 1);
    expect(status(), "{'best': 'a'}");
    ck_assert_double_eq_tol(number(status(), "designs/1/versus_control/p_better"),
                            normal_below(-sqrt(2)), 1e-3);
}
END_TEST

START_TEST(workers_run_a_constrained_study_to_its_stop)
{
    create_study(WARD ", 'designs': ['a', 'b', 'c'], 'budget': 5000, 'seed': 1,"
                      " 'stop': {'confidence': 0.95}");
    for (json_t *work; length(work = ok("POST " S "/next {'count': 4}"), "leases");) {
        FOR_EACH (lease, at(work, "leases")) {
            double place = text(lease, "design")[0] - 'a', noise = simulate(lease);
            ok("POST " S "/observations {'lease': %ld, 'values': {'wait': %g, 'beds': %g}}",
               integer(lease, "id"), place + noise, 77 + 4 * place + noise);
        }
    }
    expect(status(), "{'finish_reason': 'confidence', 'selected': ['b']}");
}
END_TEST

START_TEST(a_question_that_makes_no_sense_is_refused)
{
    static const char *const cases[][2] = {
        {"'outputs': []", "/outputs"},
        {"'outputs': ['wait', 'Wait']", "/outputs/1"},
        {"'outputs': ['a=b']", "/outputs/0"},
        {"'outputs': [{'name': 'x', 'low': 1, 'high': 1}]", "/outputs/0/high"},
        {"'outputs': [{'name': 'x', 'type': 'binary', 'high': 2}]", "/outputs/0/high"},
        {"'objective': 'wait'", "/objective"},
        {"'objective': {'param': 'mg'}", "/objective"},
        {"'constraints': [{'output': 'wait', 'min': 1}]", "/constraints/0/output"},
        {"'constraints': [{'output': 'value'}]", "/constraints/0"},
        {"'constraints': [{'output': 'value', 'min': 2}, {'output': 'value', 'max': 1}]",
         "/constraints/1"},
        {"'constraints': [{'output': 'value', 'min': 1, 'versus': 'z'}]", "/constraints/0/versus"},
        {"'outputs': [{'name': 'x', 'type': 'binary'}], 'constraints': [{'output': 'x', 'max': "
         "30}]",
         "/constraints/0/max"},
        {"'control': 'z'", "/control"},
        {"'top': 2", "/top"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        refused(422, strstr(cases[i][0], "'z'") ? "unknown_design" : "invalid", cases[i][1],
                "POST /v1/studies %s", study_body(cases[i][0]));
    expect(ok("GET /v1/studies"), "{'studies': []}");
}
END_TEST

START_TEST(what_cannot_be_combined_is_refused_by_name)
{
    static const char *const questions[][2] = {
        {WARD, "constraints"},
        {"'top': 2, 'designs': 3", "top"},
        {"'outputs': [{'name': 'x', 'type': 'binary'}]", "binary objective"},
        {"'common_seeds': true", "common_seeds"},
    };
    static const char *const others[][2] = {
        {"'rule': 'ei'", "ei"},
        {"'correlated_prior': {'mean': 0, 'a': 2, 'b': 1, 'covariance': [[1, 0], [0, 1]]}",
         "correlated_prior"},
    };
    for (size_t i = 0; i < COUNT_OF(questions); i++) {
        for (size_t j = 0; j < COUNT_OF(others); j++) {
            json_t *problem = refused(422, "unsupported", NULL, "POST /v1/studies %s",
                                      study_body(format("%s, %s", questions[i][0], others[j][0])));
            ck_assert(strcasestr(text(problem, "detail"), questions[i][1]));
            ck_assert(strcasestr(text(problem, "detail"), others[j][1]));
        }
    }
    refused(422, "unsupported", "/prior", "POST /v1/studies %s",
            study_body(DOSES ", 'prior': {'lambda': 1}"));
    create_study(WARD);
    refused(422, "unsupported", "/rule", "PATCH " S " {'rule': 'ei'}");
    refused(422, "unknown_field", "/top", "PATCH " S " {'top': 1}");
}
END_TEST

START_TEST(the_question_is_part_of_what_a_repeated_creation_must_match)
{
    const char *outputs = "'outputs': ['wait', 'value']";
    create_study("%s", outputs);
    ok("POST /v1/studies %s",
       study_body("'outputs': [{'name': 'wait', 'type': 'number'}, 'value'], 'objective': 'wait',"
                  " 'constraints': [], 'top': 1"));
    refused(409, "study_exists", NULL, "POST /v1/studies %s",
            study_body(format("%s, 'objective': 'value'", outputs)));
    ok("GET " S);
    answered(204, "DELETE " S);
    expect(create_study("%s, 'objective': 'value'", outputs), "{'objective': 'value'}");
}
END_TEST

SUITE("questions", OPEN, the_best_design_that_meets_the_constraints_is_selected,
      that_no_design_is_feasible_is_an_answer, the_top_designs_come_best_first,
      the_lowest_dose_that_beats_the_control_is_selected, a_control_alone_changes_no_decision,
      workers_run_a_constrained_study_to_its_stop, a_question_that_makes_no_sense_is_refused,
      what_cannot_be_combined_is_refused_by_name, paired_binary_values_have_no_proven_stop,
      a_constrained_output_that_never_varies_is_named_as_what_holds_the_stop_up,
      the_question_is_part_of_what_a_repeated_creation_must_match)
