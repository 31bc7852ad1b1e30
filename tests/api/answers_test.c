/* The numbers that users act on: picks, the posterior, warnings, stops and plans. */
#include "api/harness/steps.h"
#include "unit/support/selector_reference.h"

#include <math.h>

START_TEST(picks_match_the_reference)
{
    for (size_t i = 0; i < COUNT_OF(DECISIONS); i++) {
        int sign = i % 2 ? -1 : 1;
        create_study("'designs': %zu, 'goal': '%s', 'budget': 1e9", DECISIONS[i].k,
                     sign < 0 ? "min" : "max");
        for (size_t j = 0; j < DECISIONS[i].k; j++)
            summarise(format("%zu", j + 1), (int)DECISIONS[i].designs[j].n,
                      sign * DECISIONS[i].designs[j].mean, DECISIONS[i].designs[j].variance);
        json_t *leases = at(ok("POST " S "/next {'count': 5}"), "leases");
        if (i % 12 == 5)
            crash_and_restart(); /* pending work still counts */
        json_array_extend(leases, at(ok("POST " S "/next {'count': 7}"), "leases"));
        const char *best = text(status(), "best");
        for (size_t j = 0; j < COUNT_OF(DECISIONS[i].picks); j++) {
            const char *design = format("%zu", DECISIONS[i].picks[j] + 1);
            expect(json_array_get(leases, j), "{'design': '%s', 'reason': '%s'}", design,
                   strcmp(design, best) == 0 ? "leader" : "challenger");
        }
        answered(204, "DELETE " S);
    }
}
END_TEST

START_TEST(pcs_matches_the_reference)
{
    const double tolerance = 1e-6 / M_LN10; /* a millionth of 1 - PCS */
    create_study("'goal': 'min', 'indifference': 0.5");
    summarise("a", 3, 0, 1);
    summarise("b", 3, -1, 1);
    ck_assert_double_eq_tol(number(status(), "pcs"), 0.9689127258680016, 1e-7);
    ck_assert_double_eq_tol(number(status(), "log10_pfs"), -1.5074173571247598, tolerance);
    answered(204, "DELETE " S);
    create_study("'budget': 1000");
    summarise("a", 400, 10, 1);
    summarise("b", 420, 0, 1);
    ck_assert_double_eq_tol(number(status(), "log10_pfs"), -402.9523141871363, tolerance);
}
END_TEST

START_TEST(a_plan_matches_the_reference)
{
    static const double shares[] = {0.3293131, 0.3293131, 0.3413738};
    static const double known[] = {0.38524383, 0.3272237, 0.28753247};
    json_t *reply = ok("POST /v1/plan {'goal':'min', 'means':[-10, 0, 3], 'variances':[1, 1, 2]}");
    for (size_t i = 0; i < COUNT_OF(shares); i++) {
        ck_assert_double_eq_tol(number(reply, format("shares/%zu", i)), shares[i], 1e-6);
        ck_assert_double_eq_tol(number(reply, format("known_variance_shares/%zu", i)), known[i],
                                1e-6);
    }
    ck_assert_double_eq_tol(number(reply, "rate"), 0.758271441, 1e-6);
    const char *plan = "POST /v1/plan {'goal': 'max', 'means':";
    refused(422, "invalid", "/variances", "%s [1, 2], 'variances': [1, 1, 1]}", plan);
    refused(422, "invalid", "/variances/1", "%s [1, 2], 'variances': [1, 0]}", plan);
    refused(422, "invalid", "/means/1", "%s [1, '2'], 'variances': [1, 1]}", plan);
    refused(422, "invalid", "/means", "%s [1], 'variances': [1]}", plan);
    refused(422, "invalid", "/means", "%s [2, 2], 'variances': [1, 1]}", plan);
    ok("%s [2, 2], 'variances': [1, 1], 'indifference': 0.1}", plan);
}
END_TEST

START_TEST(the_status_holds_the_posterior)
{
    create_study("'prior': {'mean': 10, 'lambda': 1, 'a': 2, 'b': 3}, 'designs':"
                 "['a', {'name': 'b', 'prior': {'mean': 0, 'lambda': 0, 'a': 0.5, 'b': 0}}]");
    for (int value = 1; value <= 3; value++) {
        observe("a", value);
        observe("b", value);
    }
    crash_and_restart();
    json_t *now = status(), *a = at(now, "designs/0"), *b = at(now, "designs/1");
    expect(now, "{'best': 'a', 'designs': [{'n': 3, 'share': 0.5}, {'mean': 2, 'variance': 1}]}");
    ck_assert_double_eq_tol(number(a, "mean"), (10 + 6) / 4.0, 1e-12);
    ck_assert_double_eq_tol(number(a, "variance"), (3 + 1 + 3 * 64 / 8.0) / 2.5, 1e-12);
    /* b's mean is t with 4 degrees of freedom and squared scale 1/6. */
    ck_assert_double_eq_tol(number(b, "interval/1"), 2 + 2.776445105 / sqrt(6), 1e-8);
    ck_assert_double_eq_tol(number(a, "p_best"), number(now, "pcs"), 1e-4);
    ck_assert_double_eq_tol(number(b, "p_best"), 1 - number(now, "pcs"), 1e-4);
    json_t *plan = ok("POST /v1/plan {'goal': 'max', 'means': [4, 2], 'variances': [11.2, 1]}");
    ck_assert_double_eq_tol(number(a, "target_share"), number(plan, "shares/0"), 1e-6);
}
END_TEST

START_TEST(a_large_offset_costs_no_digits)
{
    double log10_pfs[2];
    for (int shifted = 0; shifted < 2; shifted++) {
        create_study("'budget': 100");
        for (int i = 0; i < 10; i++)
            observe(i % 2 ? "a" : "b", shifted * 1e9 + (i * i % 7 + i % 2) / 1024.0);
        restart();
        log10_pfs[shifted] = number(status(), "log10_pfs");
        answered(204, "DELETE " S);
    }
    ck_assert_double_eq_tol(log10_pfs[0], log10_pfs[1], 1e-9);
}
END_TEST

START_TEST(warnings_say_when_the_answer_needs_care)
{
    create_study("'designs': ['first', 'second', 'flat'], 'budget': 1000");
    summarise("first", 50, 5, 1);
    summarise("second", 50, 5, 2);
    summarise("flat", 50, 0, 0);
    ck_assert(warns("tie"));
    ck_assert(warns("flat"));
    expect(take_lease(), "{'design': 'first', 'reason': 'tie'}");
    ok("POST " S "/closures {'design': 'flat', 'reason': 'broken'}");
    summarise("second", 50, 9, 2);
    expect(status(), "{'warnings': []}");

    ok("POST " S "/designs {'designs': ['lucky']}");
    summarise("lucky", 3, 20, 1);
    ck_assert(warns("lucky") && warns("few values"));
}
END_TEST

START_TEST(a_near_tie_names_the_runner_up)
{
    create_study("'designs': ['far', 'second', 'first'], 'goal': 'min', 'budget': 1000");
    summarise("far", 50, 9, 1);
    summarise("second", 50, 5.01, 1);
    summarise("first", 50, 5, 1);
    ck_assert(warns("as good as tied") && warns("second") && !warns("far"));
    summarise("first", 50, 4, 1);
    expect(status(), "{'warnings': []}");
}
END_TEST

START_TEST(a_design_left_alone_brings_a_warning)
{
    create_study("'budget': 1000");
    summarise("a", 50, 5, 1);
    summarise("b", 50, 9, 1);
    ck_assert(!warns("unopposed"));
    expect(ok("POST " S "/closures {'design': 'b', 'reason': 'x'}"), "{'best': 'a', 'pcs': null}");
    ck_assert(warns("is the only design left"));
}
END_TEST

START_TEST(the_leader_is_listed_before_its_equals)
{
    create_study("'designs': ['a', 'b', 'c'], 'goal': 'min', 'budget': 1000");
    summarise("a", 9, 5, 1);
    summarise("b", 8, 5, 1);
    expect(status(), "{'best': 'b', 'pcs': null}");
    expect(ok("GET " S "/designs?sort=-p_best"), "{'designs': [{'name': 'b'}, {}, {}]}");
    expect(ok("GET " S "/designs?sort=mean"), "{'designs': [{'name': 'b'}, {}, {}]}");
}
END_TEST

START_TEST(a_starved_design_suggests_the_other_rule)
{
    create_study("'designs': ['a', 'b', 'starved'], 'budget': 10000");
    summarise("a", 600, 1, 4);
    summarise("b", 600, 0.99, 4);
    summarise("starved", 3, -1, 0.1);
    ck_assert(warns("ocba-u-plus"));
    ok("PATCH " S " {'rule': 'ocba-u-plus'}");
    ck_assert(!warns("ocba-u-plus"));
    ok("PATCH " S " {'rule': 'equal'}");
    restart();
    expect(take_lease(), "{'design': 'starved'}");
}
END_TEST

START_TEST(constant_designs_give_finite_figures_and_finish)
{
    create_study("'designs': 3, 'budget': 20");
    for (int i = 0; i < 20; i++)
        tell(take_lease(), 7);
    json_t *now = status();
    expect(now, "{'state': 'finished', 'designs': [{'mean': 7}, {'mean': 7}, {'mean': 7}]}");
    ck_assert(number(now, "pcs") < 0.5);
    ck_assert(warns("No design has varied"));
}
END_TEST

START_TEST(every_rule_and_stop_finds_the_best)
{
    static const char *const rules[] = {"ocba-u", "ocba-u-plus", "ocba-k", "ei", "equal"};
    static const char *const stops[][2] = {{"{'pcs': 0.99}", "pcs"},
                                           {"{'confidence': 0.95}", "confidence"},
                                           {"{'confidence': 0.95, 'proven': true}", "confidence"}};
    for (size_t i = 0; i < COUNT_OF(rules); i++) {
        const char *const *stop = stops[i % COUNT_OF(stops)];
        create_study("'designs': ['a', 'c', 'e'], 'budget': 5000, 'seed': 1, 'rule': '%s',"
                     "'stop': %s",
                     rules[i], stop[0]);
        ck_assert_int_lt(work_to_finish(8), 5000);
        expect(status(), "{'best': 'e', 'finish_reason': '%s', 'pending': 0}", stop[1]);
        answered(204, "DELETE " S);
    }
}
END_TEST

START_TEST(a_stop_is_final_only_when_pending_work_is_back)
{
    create_study("'stop': {'pcs': 0.95}, 'budget': 1000");
    json_t *slow = at(ok("POST " S "/next {'count': 2}"), "leases");
    summarise("a", 10, 2, 1);
    expect(summarise("b", 10, 0, 1), "{'state': 'draining', 'finish_reason': null}");
    crash_and_restart();
    expect(ok("POST " S "/next"), "{'state': 'draining', 'leases': []}");
    expect(tell(at(slow, "1"), 30), "{'state': 'running'}");
    ck_assert(number(status(), "estimated_samples_to_stop") > 0);
    expect(summarise("b", 500, 0, 1), "{'state': 'draining'}");
    expect(tell(at(slow, "0"), 2), "{'state': 'finished', 'finish_reason': 'pcs'}");
    crash_and_restart();
    expect(status(), "{'state': 'finished', 'estimated_samples_to_stop': 0}");
    expect(ok("PATCH " S " {'stop': {'confidence': 0.999999, 'proven': true}}"),
           "{'state': 'running'}");
    expect(ok("PATCH " S " {'stop': {'pcs': 0.9}}"), "{'state': 'finished'}");
    expect(ok("PATCH " S " {'stop': null}"),
           "{'state': 'running', 'estimated_samples_to_stop': null}");
}
END_TEST

SUITE("answers", OPEN, picks_match_the_reference, pcs_matches_the_reference,
      a_plan_matches_the_reference, the_status_holds_the_posterior, a_large_offset_costs_no_digits,
      warnings_say_when_the_answer_needs_care, a_near_tie_names_the_runner_up,
      a_design_left_alone_brings_a_warning, the_leader_is_listed_before_its_equals,
      a_starved_design_suggests_the_other_rule, constant_designs_give_finite_figures_and_finish,
      every_rule_and_stop_finds_the_best, a_stop_is_final_only_when_pending_work_is_back)
