/* Designs seen through their params: filters, the list of params, and maps. */
#include "api/harness/steps.h"

#define GRID                                                                                       \
    "'designs': [{'name': 'a', 'params': {'beds': 10, 'mode': 'fast'}},"                           \
    "{'name': 'b', 'params': {'beds': 9, 'mode': 'fast', 'deep': {'beds': 1, 'x': [1, '}']}}},"    \
    "{'name': 'c', 'params': {'beds': 10, 'mode': 'slow, sure'}},"                                 \
    "{'name': 'd', 'params': {'beds': 10, 'mode': 'fast', 'note': '007'}},"                        \
    "{'name': 'e', 'params': {'beds': -2.5}}, 'bare']"

/* The names of the designs that a query lists, run together. */
static const char *listed(const char *query)
{
    static char names[64];
    char *end = names;
    *end = '\0';
    FOR_EACH (design, at(ok("GET " S "/designs?%s", query), "designs"))
        end = stpcpy(end, text(design, "name"));
    return names;
}

START_TEST(a_filter_chooses_designs_by_their_params)
{
    create_study(GRID);
    ck_assert_str_eq(listed("where=beds=10"), "acd");
    ck_assert_str_eq(listed("where=beds=1e1,mode=fast"), "ad");
    ck_assert_str_eq(listed("where=beds%3C10"), "be");
    ck_assert_str_eq(listed("where=beds%20%3E=%209%20,beds%3C=9"), "b");
    ck_assert_str_eq(listed("where=mode!=fast"), "c");
    ck_assert_str_eq(listed("where=mode=slow%5C,%20sure"), "c");
    ck_assert_str_eq(listed("where=note=007"), "d");
    ck_assert_str_eq(listed("where=note=7"), "");
    ck_assert_str_eq(listed("where=beds=1"), "");
    expect(ok("GET " S "/designs?where=beds=10&limit=2&sort=-name"),
           "{'designs': [{'name': 'd'}, {'name': 'c'}], 'total': 3, 'next': '2'}");
    expect(ok("GET " S "/designs?where=beds=10&after=2&sort=-name"),
           "{'designs': [{'name': 'a'}], 'total': 3, 'next': null}");
}
END_TEST

START_TEST(a_faulty_filter_is_refused)
{
    static const char *const filters[] = {"beds",        "=3",     "beds!3",
                                          "beds%3Cmany", "bed=10", "beds=9,,mode=fast"};
    create_study(GRID);
    for (size_t i = 0; i < COUNT_OF(filters); i++)
        refused(422, "invalid", "/where", "GET " S "/designs?where=%s", filters[i]);
}
END_TEST

START_TEST(every_page_agrees_with_the_whole_order)
{
    create_study("'designs': 200, 'budget': 700, 'seed': 3");
    work_to_finish(50);
    static const char *const sorts[] = {"rank", "-mean", "n", "-index"};
    for (size_t i = 0; i < COUNT_OF(sorts); i++) {
        char path[80];
        snprintf(path, sizeof path, S "/designs?sort=%s&limit=7", sorts[i]);
        expect_same(all_pages(path, "designs"),
                    at(ok("GET " S "/designs?sort=%s", sorts[i]), "designs"));
    }
    ck_assert_str_eq(text(ok("GET " S "/designs?sort=rank&limit=1"), "designs/0/name"),
                     text(status(), "best"));
}
END_TEST

START_TEST(the_params_are_listed_with_their_values)
{
    create_study(GRID);
    expect(ok("GET " S "/params"),
           "{'params': [{'name': 'beds', 'numeric': true, 'min': -2.5, 'max': 10, 'values': [-2.5, "
           "9, 10]},"
           "{'name': 'mode', 'numeric': false, 'min': null, 'values': ['fast', 'slow, sure']},"
           "{'name': 'deep', 'count': 1}, {'name': 'note', 'values': ['007']}], 'more': false}");
}
END_TEST

START_TEST(a_cell_shows_its_best_design_and_sums_the_rest)
{
    create_study(GRID);
    summarise("a", 10, 1, 1);
    summarise("b", 20, 2, 1);
    summarise("c", 30, 9, 1);
    summarise("d", 40, 3, 1);
    expect(ok("GET " S "/map?x=beds&y=mode"),
           "{'x': {'values': [-2.5, 9, 10], 'upto': null}, 'y': {'values': ['fast', 'slow, sure']},"
           "'designs': 4, 'leader': {'design': 'c', 'x': 2, 'y': 1}, 'cells': ["
           "{'x': 1, 'y': 0, 'design': 'b'}, {'x': 2, 'y': 0, 'designs': 2, 'n': 50, 'design': "
           "'d', 'mean': 3},"
           "{'x': 2, 'y': 1, 'n': 30}]}");
    expect(
        ok("GET " S "/map?x=beds&where=mode=fast"),
        "{'y': null, 'leader': null, 'cells': [{'x': 1, 'design': 'b'}, {'x': 2, 'design': 'd'}]}");
    expect(ok("GET " S "/map?x=beds&bins=2"),
           "{'x': {'values': [-2.5, 9], 'upto': [-2.5, 10]}, 'cells': ["
           "{'design': 'e', 'mean': null}, {'designs': 4, 'n': 100, 'design': 'c'}]}");
    ok("POST " S "/closures {'design': 'd', 'reason': 'dear'}");
    expect(ok("GET " S "/map?x=mode"), "{'cells': [{'design': 'b'}, {'design': 'c'}]}");
    refused(422, "missing_field", "/x", "GET " S "/map");
    refused(422, "invalid", "/x", "GET " S "/map?x=bed");
    refused(422, "invalid", "/y", "GET " S "/map?x=beds&y=");
}
END_TEST

SUITE("params", OPEN, a_filter_chooses_designs_by_their_params, a_faulty_filter_is_refused,
      every_page_agrees_with_the_whole_order, the_params_are_listed_with_their_values,
      a_cell_shows_its_best_design_and_sums_the_rest)
