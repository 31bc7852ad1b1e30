/* What holds on every route: problem replies, paging, and bad input that changes nothing. */
#include "api/harness/steps.h"

#include <math.h>

START_TEST(public_routes_answer)
{
    expect(ok("GET /healthz"), "{'status': 'ok'}");
    expect_same(ok("GET /openapi.json"), json_load_file("schema/openapi.json", 0, NULL));
    json_t *reference = last->json;
    json_t *me = ok("GET /v1/me");
    expect(me, "{'role': 'admin', 'study': '*', 'access_control': false, 'kind': null}");
    expect_same(at(me, "version"), at(reference, "info/version"));

    ok("GET /");
    expect_text(header("Content-Security-Policy"), "default-src 'none'");
    expect_no_text(header("Content-Security-Policy"), "unsafe");
    ck_assert_str_eq(header("X-Content-Type-Options"), "nosniff");
    size_t page_size = last->body.length;
    ok("HEAD /");
    ck_assert_str_eq(header("Content-Length"), format("%zu", page_size));
    ok("GET /static/css/theme.css");
    ok("GET /static/chart.js");
    expect_text(header("Content-Type"), "javascript");
    refused(404, "not_found", NULL, "GET /static/..%%2Focbad.db");
}
END_TEST

START_TEST(unknown_routes_and_methods_are_problems)
{
    create_study("'budget': 10");
    refused(404, "not_found", NULL, "GET /v2/studies");
    refused(404, "not_found", NULL, "GET " S "/nothing");
    refused(404, "not_found", NULL, "GET %s", repeat("/a", 200));
    refused(404, "unknown_study", NULL, "GET /v1/studies/other");
    refused(404, "unknown_study", NULL, "GET " S "%%2Fdesigns");
    refused(405, "method_not_allowed", NULL, "GET " S "/next");
    ck_assert_str_eq(header("Allow"), "POST");
    refused(405, "method_not_allowed", NULL, "PUT " S " {}");
    expect_text(header("Allow"), "PATCH");
    expect(ok("GET /v1/studies/%%73"), "{'name': 's'}");
    refused(400, "bad_request", NULL, "DELETE " S "%%00x");
    refused(400, "bad_request", NULL, "GET " S "%%zz");
    refused(400, "bad_request", NULL, "GET " S "%%ff");
    refused(400, "bad_request", NULL, "GET " S "/observations?design=%%ff");
    expect(status(), "{'pending': 0}");
}
END_TEST

START_TEST(unreadable_bodies_change_nothing)
{
    static const char *const bodies[] = {
        "{'design': 'a', 'value': 1",
        "{'design': 'a', 'value': 1} {}",
        "{'design': 'a', 'value': 1,}",
        "{'design': 'a', 'value': 1, 'value': 2}",

        "{'design': 'a', 'value': -Infinity}",
        "{'design': 'a\xff', 'value': 1}",

        "{'design': '\\ud800', 'value': 1}",
        "design=a&value=1",
        "\xff\xfe{",
    };
    create_study("'budget': 10");
    json_t *before = snapshot();
    for (size_t i = 0; i < COUNT_OF(bodies); i++)
        refused(400, "unreadable", NULL, "POST " S "/observations %s", bodies[i]);
    json_t *problem =
        refused(400, "unreadable", NULL, "POST " S "/observations {'lease': 1, 'value': NaN}");
    expect_text(text(problem, "detail"), "/fail");
    expect_same(snapshot(), before);
}
END_TEST

START_TEST(bad_items_name_their_field_and_change_nothing)
{
    static const struct {
        const char *item, *code, *field;
    } cases[] = {
        {"'design': 'a', 'value': '1.5'", "invalid", "value"},
        {"'design': 'a', 'value': true", "invalid", "value"},
        {"'design': 'a', 'value': [1]", "invalid", "value"},
        {"'design': 'a', 'value': 1e200", "invalid", "value"},
        {"'design': 'a', 'value': 1e999", "invalid", "value"},
        {"'design': 'a\\u0000', 'value': 1", "invalid", "design"},
        {"'design': 'a', 'value': -1.1e140", "invalid", "value"},
        {"'design': 'a', 'value': null", "missing_field", "value"},
        {"'design': 'a'", "missing_field", "value"},
        {"'lease': 1", "missing_field", "value"},
        {"'design': 'A', 'value': 1", "unknown_design", "design"},
        {"'design': 'a', 'value': 1, 'weight': 2", "unknown_field", "weight"},
        {"'design': 'a', 'value': 1, 'a/b~': 2", "unknown_field", "a~1b~0"},
        {"'design': 'a', 'value': 1, 'key': ''", "invalid", "key"},
        {"'lease': 99, 'value': 1", "invalid", "lease"},
        {"'lease': 1.5, 'value': 1", "invalid", "lease"},
        {"'lease': '1', 'value': 1", "invalid", "lease"},
        {"'design': 'a', 'n': 0, 'mean': 1, 'variance': 1", "invalid", "n"},
        {"'design': 'a', 'n': 5, 'mean': 1, 'variance': -1", "invalid", "variance"},
        {"'design': 'a', 'n': 5, 'mean': 1, 'variance': 1e300", "invalid", "variance"},
        {"'design': 'a', 'n': 5, 'mean': 1e200, 'variance': 1", "invalid", "mean"},
        {"'design': 'a', 'n': 5, 'mean': 1", "missing_field", "variance"},
        {"'design': 'a', 'n': 5, 'variance': 1", "missing_field", "mean"},
        {"'design': 'a', 'value': 1, 'n': 5, 'mean': 1, 'variance': 1", "invalid", NULL},
        {"'lease': 1, 'n': 5, 'mean': 1, 'variance': 1", "invalid", NULL},
        {"'lease': 1, 'design': 'b', 'value': 1", "invalid", NULL},
        {"'value': 1", "missing_field", NULL},
    };
    create_study("'budget': 10");
    expect(take_lease(), "{'id': 1, 'design': 'a'}");
    json_t *before = snapshot();
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *field = cases[i].field;
        refused(422, cases[i].code, field ? format("/%s", field) : NULL,
                "POST " S "/observations {%s, 'next': 1}", cases[i].item);
        refused(422, cases[i].code, field ? format("/observations/2/%s", field) : NULL,
                "POST " S "/observations {'observations': [{'lease': 1, 'value': 1},"
                "{'design': 'b', 'value': 2}, {%s}]}",
                cases[i].item);
    }
    refused(422, "invalid", NULL, "POST " S "/observations [{'lease': 1, 'value': 1}]");
    refused(422, "invalid", "/observations/0", "POST " S "/observations {'observations': [1]}");
    refused(422, "invalid", "/next",
            "POST " S "/observations {'lease': 1, 'value': 1, 'next': -1}");
    expect_same(snapshot(), before);
    restart();
    expect_same(status(), at(before, "0"));
}
END_TEST

START_TEST(bodies_are_read_as_clients_send_them)
{
    create_study("'budget': 20");
    expect(ok("POST " S "/next"), "{'leases': [{}]}");
    expect(ok("POST " S "/next {'count': null, 'worker': null}"), "{'leases': [{}]}");
    expect(ok("POST " S "/next {'count': 2.0}"), "{'leases': [{}, {}]}");
    expect(ok("POST " S "/observations \xef\xbb\xbf{'design': 'a', 'value': 3}"),
           "{'accepted': 1}");
    with_header("Content-Type: application/json; charset=utf-8");
    with_header("Transfer-Encoding: chunked");
    expect(observe("a", 5), "{'accepted': 1}");
    expect(status(), "{'designs': [{'n': 2, 'mean': 4}, {'n': 0}]}");
    expect(ok("POST " S "/observations {'design': 'b', 'value': 100000000000000000000}"),
           "{'accepted': 1}");
    expect(status(), "{'designs': [{}, {'mean': 1e20}]}");
}
END_TEST

START_TEST(numbers_and_text_come_back_exactly)
{
    static const double values[] = {0.1, 1.0 / 3, -1e140, 1e140, 5e-324, 1e9 + 1e-3, 0x1p53 + 2};
    const char *name = "<b>\\\"; DROP TABLE designs; --\\n\\u001b\\\\ é 漢 \\ud83d\\ude00 %s";
    const char *params = "{'dose': 0.1, 'big': 9007199254740991, 'deep': [{'on': true}, null]}";
    create_study("'designs': [{'name': '%s', 'params': %s}, 'b']", name, params);
    for (size_t i = 0; i < COUNT_OF(values); i++)
        observe(name, values[i]);
    restart();
    json_t *rows = at(ok("GET " S "/observations"), "observations");
    for (size_t i = 0; i < COUNT_OF(values); i++)
        expect(json_array_get(rows, i), "{'design': '%s', 'value': %.17e}", name, values[i]);
    json_t *design = at(status(), "designs/0");
    expect(design, "{'name': '%s', 'params': %s}", name, params);
    ck_assert(isfinite(number(design, "variance")));
    ok("POST " S "/closures {'design': '%s', 'reason': 'x\\nlevel=forged'}", name);
    daemon_stop(&ocbad);
    ck_assert(!file_holds(ocbad.log, "\nlevel=forged") && !file_holds(ocbad.log, "\x1b"));
}
END_TEST

START_TEST(lists_page_without_gaps_or_repeats)
{
    static const char *const lists[][2] = {
        {"/v1/studies", "studies"},          {S "/designs", "designs"},
        {S "/observations", "observations"}, {S "/leases", "leases"},
        {S "/failures", "failures"},         {S "/audit", "audit"},
    };
    create_study("'designs': 5");
    FOR_EACH (lease, at(ok("POST " S "/next {'count': 4}"), "leases")) {
        long id = integer(lease, "id");
        ok("POST " S "/leases/%ld/fail {'error': 'x'}", id);
        ok("PATCH " S " {'budget': %ld}", 100 + id);
        observe("2", (double)id);
        create_study("'name': 'other-%ld'", 9 - id);
    }
    for (size_t i = 0; i < COUNT_OF(lists); i++) {
        const char *path = lists[i][0], *plural = lists[i][1];
        json_t *whole = ok("GET %s", path);
        ck_assert_uint_ge(length(whole, plural), 4);
        expect(whole, "{'next': null}");
        ck_assert_uint_eq(length(ok("GET %s?limit=2", path), plural), 2);
        expect_same(all_pages(format("%s?limit=2", path), plural), at(whole, plural));
        refused(422, "invalid", "/limit", "GET %s?limit=0", path);
        refused(422, "invalid", "/limit", "GET %s?limit=10001", path);
        refused(422, "invalid", "/limit", "GET %s?limit=2x", path);
        refused(422, "unknown_field", "/offset", "GET %s?offset=1", path);
    }
    refused(422, "invalid", "/after", "GET " S "/observations?after=x");
    refused(422, "unknown_field", "/count", "POST " S "/next?count=2");
    refused(422, "unknown_field", "/dry_run", "DELETE " S "?dry_run=true");
    answered(422, "POST " S "/observations?dry_run=true {'design': '1', 'value': 1}");
    expect(status(), "{'observed': 4}");
}
END_TEST

SUITE("conventions", OPEN, public_routes_answer, unknown_routes_and_methods_are_problems,
      unreadable_bodies_change_nothing, bad_items_name_their_field_and_change_nothing,
      bodies_are_read_as_clients_send_them, numbers_and_text_come_back_exactly,
      lists_page_without_gaps_or_repeats)
