/* Adding, closing, paging and sorting designs. */
#include "api/harness/steps.h"

START_TEST(an_added_design_gets_its_initial_values_first)
{
    create_study("'budget': 100, 'seed': 1");
    summarise("a", 10, 1, 1);
    summarise("b", 10, 2, 1);
    const char *add = "POST " S "/designs {'designs': ['b', {'name': 'e', 'params': {'x': 1}}]}";
    expect(ok("%s", add), "{'design_count': 3, 'pcs': null}");
    json_t *before = snapshot();
    ok("%s", add);
    refused(409, "design_exists", NULL,
            "POST " S "/designs {'designs': ['f', {'name': 'e', 'params': {'x': 2}}]}");
    refused(422, "invalid", NULL, "POST " S "/designs {'designs': ['f', 'f']}");
    refused(422, "invalid", "/designs/1", "POST " S "/designs {'designs': ['f', '']}");
    crash_and_restart();
    expect_same(snapshot(), before);
    for (int i = 0; i < 3; i++) {
        json_t *lease = take_lease();
        expect(lease, "{'design': 'e', 'params': {'x': 1}, 'reason': 'initial'}");
        tell(lease, simulate(lease));
    }
    expect(status(), "{'best': 'e'}");
}
END_TEST

START_TEST(a_count_numbers_on_and_widens_max_pending)
{
    create_study("'designs': 2, 'budget': 20");
    expect(ok("POST " S "/designs {'designs': 2}"),
           "{'max_pending': 12, 'designs': [{}, {}, {'name': '3'}, {'name': '4'}]}");
    ok("POST " S "/designs {'designs': ['6']}");
    refused(409, "design_exists", NULL, "POST " S "/designs {'designs': 1}");
}
END_TEST

START_TEST(a_closed_design_is_never_handed_out_or_best)
{
    create_study("'designs': ['z', 'a', 'b'], 'budget': 30, 'seed': 1");
    json_t *held = at(ok("POST " S "/next {'count': 9}"), "leases");
    tell(at(held, "0"), 100);
    expect(status(), "{'best': 'z'}");
    ok("POST " S "/leases/%ld/fail", integer(held, "3/id"));
    refused(422, "missing_field", "/reason", "POST " S "/closures {'design': 'z'}");
    refused(422, "unknown_design", "/design", "POST " S "/closures {'design':'y','reason':'x'}");
    ok("POST " S "/closures {'design': 'z', 'reason': 'too dear'}");
    ok("POST " S "/closures {'design': 'z', 'reason': 'too dear'}");
    refused(409, "design_closed", NULL, "POST " S "/reopenings {'design': 'z'}");
    crash_and_restart();

    send_request("POST " S "/leases/%ld/fail", integer(held, "6/id"));
    expect(tell(at(held, "6"), 101), "{'accepted': 1}");
    FOR_EACH (lease, held)
        if (!matches(lease, "{'design': 'z'}"))
            tell(lease, simulate(lease));
    work_to_finish(4);
    expect(status(), "{'best': 'b', 'observed': 30, 'designs': [{'state': 'closed', 'n': 2,"
                     "'closed_reason': 'too dear', 'mean': 100.5, 'p_best': null}, {}, {}]}");
    expect(ok("GET " S "/audit"),
           "{'audit': [{'action': 'create'}, {'action': 'close', 'reason': 'too dear'}]}");
}
END_TEST

START_TEST(work_on_a_closed_design_is_not_offered_again)
{
    create_study("'designs': ['z', 'a', 'b']");
    ok("POST " S "/leases/%ld/release", integer(take_lease(), "id"));
    ok("POST " S "/closures {'design': 'z', 'reason': 'x'}");
    json_t *held = at(ok("POST " S "/next {'count': 2}"), "leases");
    expect(held, "[{'design': 'a'}, {'design': 'b'}]");
    ok("POST " S "/closures {'design': 'a', 'reason': 'x'}");
    ok("POST " S "/closures {'design': 'b', 'reason': 'x'}");
    send_request("POST " S "/leases/%ld/fail", integer(held, "0/id"));
    send_request("POST " S "/leases/%ld/release", integer(held, "1/id"));
    expect(ok("POST " S "/next"), "{'leases': [], 'finish_reason': 'no_open_designs'}");
}
END_TEST

START_TEST(designs_sort_with_undefined_figures_last)
{
    create_study("'designs': ['c', 'empty', 'a', 'b']");
    summarise("c", 5, 2, 1);
    summarise("a", 9, 3, 4);
    summarise("b", 7, 1, 9);
    static const char *const orders[][2] = {
        {"index", "c empty a b "},    {"-index", "b a empty c "}, {"name", "a b c empty "},
        {"-n", "a b c empty "},       {"mean", "b c a empty "},   {"-mean", "a c b empty "},
        {"variance", "c a b empty "},
    };
    for (size_t i = 0; i < COUNT_OF(orders); i++) {
        const char *names = "";
        FOR_EACH (design, all_pages(format(S "/designs?limit=3&sort=%s", orders[i][0]), "designs"))
            names = format("%s%s ", names, text(design, "name"));
        ck_assert_str_eq(names, orders[i][1]);
    }
    refused(422, "invalid", "/sort", "GET " S "/designs?sort=colour");
}
END_TEST

START_TEST(the_status_holds_the_first_thousand_of_many)
{
    enum { DESIGNS = 1051 };
    send_request("POST /v1/studies %s",
                 study_body(format("'designs': %d, 'budget': 9999", DESIGNS)));
    json_t *summaries = json_array();
    for (int i = 1; i <= DESIGNS; i++) /* with ties and constants, as counts have */
        json_array_append_new(summaries, json_pack("{ss si si si}", "design", format("%d", i), "n",
                                                   5, "mean", i / 10, "variance", i % 3));
    ok("POST " S "/observations {'observations': %s}", dump(summaries));
    json_t *now = status();
    expect(now, "{'design_count': %d, 'best': '1050'}", DESIGNS);
    ck_assert_uint_eq(length(now, "designs"), 1000);
    ck_assert(number(now, "pcs") > 0 && number(now, "pcs") < 0.5);
    ck_assert(length(now, "warnings") > 0 && length(now, "warnings") < 10);
    expect(ok("GET " S "/designs?sort=-mean&limit=2"),
           "{'designs': [{'name': '1050'}, {'name': '1051'}]}");
}
END_TEST

SUITE("designs", OPEN, an_added_design_gets_its_initial_values_first,
      a_count_numbers_on_and_widens_max_pending, a_closed_design_is_never_handed_out_or_best,
      work_on_a_closed_design_is_not_offered_again, designs_sort_with_undefined_figures_last,
      the_status_holds_the_first_thousand_of_many)
