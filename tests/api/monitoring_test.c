/* History, events and metrics: what dashboards read. */
#include "api/harness/steps.h"
#include "api/harness/wire.h"

#include <unistd.h>

#define EVENTS S "/events"

/* Passes over heartbeats. NULL at the end of the stream. */
static json_t *next_status(int stream)
{
    struct reply event = wire_next_event(stream, EVENTS);
    for (int heartbeats = 0; event.status && !event.json; event = wire_next_event(stream, EVENTS))
        ck_assert_msg(++heartbeats < 5, "only heartbeats come");
    return event.json;
}

/* Reads until a status matches. Returns how many came. */
static int await_event(int stream, const char *pattern)
{
    int count = 1;
    for (json_t *event; !matches(event = next_status(stream), pattern); count++)
        ck_assert_msg(event, "the stream ended before %s", pattern);
    return count;
}

static void await_end(int stream)
{
    for (int events = 0; wire_next_event(stream, EVENTS).status; events++)
        ck_assert_msg(events < 4, "the stream goes on");
}

START_TEST(history_is_thinned_and_survives_a_restart)
{
    create_study("'budget': 400, 'seed': 1");
    expect(ok("GET " S "/history"), "{'history': []}");
    work_to_finish(2);
    json_t *now = status(), *points = NULL;
    for (int i = 0; i < 1000; i++, usleep(20000)) {
        points = at(ok("GET " S "/history"), "history");
        if (matches(json_array_get(points, json_array_size(points) - 1), "{'observed': 400}"))
            break;
    }
    ck_assert(json_array_size(points) > 5 && json_array_size(points) < 160);
    long observed = 0;
    FOR_EACH (point, points) {
        ck_assert_int_gt(integer(point, "observed"), observed);
        observed = integer(point, "observed");
    }
    json_t *latest = json_array_get(points, json_array_size(points) - 1);
    expect(latest, "{'observed': 400, 'best': 'b', 'shares': [{}, {}]}");
    ck_assert_double_eq_tol(number(latest, "log10_pfs"), number(now, "log10_pfs"), 1e-6);
    restart();
    expect_same(all_pages(S "/history?limit=50", "history"), points);
}
END_TEST

START_TEST(events_follow_the_status_and_coalesce)
{
    create_study("'budget': 1000");
    int stream = wire_open_events(&ocbad, EVENTS, ADMIN_TOKEN);
    expect_same(next_status(stream), status());
    observe("a", 1);
    await_event(stream, "{'observed': 1}");
    for (int i = 0; i < 100; i++)
        observe("b", i);
    ck_assert_int_lt(await_event(stream, "{'observed': 101, 'best': 'b'}"), 100);
    ok("PATCH " S " {'lease_seconds': 0.05}");
    take_lease();
    await_event(stream, "{'failures': 1}"); /* with no request to bring it about */
    answered(204, "DELETE " S);
    await_end(stream);
    refused(404, "unknown_study", NULL, "GET " EVENTS);
}
END_TEST

START_TEST(an_event_holds_the_leader_however_unlikely)
{
    create_study("'designs': 60, 'budget': 1000");
    for (int design = 1; design < 60; design++)
        summarise(format("%d", design), 3, 0, 1000);
    summarise("60", 3, 1, 0.001);
    int stream = wire_open_events(&ocbad, EVENTS, ADMIN_TOKEN);
    expect(at(next_status(stream), "designs/0"), "{'name': '60'}");
    close(stream);
}
END_TEST

START_TEST(a_quiet_stream_has_heartbeats_until_the_daemon_stops)
{
    create_study("'designs': 60");
    summarise("60", 5, 1, 1);
    int stream = wire_open_events(&ocbad, EVENTS, ADMIN_TOKEN);
    json_t *first = next_status(stream);
    ck_assert_uint_eq(length(first, "designs"), 50);
    expect_text(dump(at(first, "designs")), "\"name\": \"60\"");
    struct reply heartbeat = wire_next_event(stream, EVENTS);
    for (int events = 0; heartbeat.json && events < 3; events++)
        heartbeat = wire_next_event(stream, EVENTS);
    ck_assert(heartbeat.status && !heartbeat.json);
    close(wire_open_events(&ocbad, EVENTS, ADMIN_TOKEN));
    ok("HEAD " EVENTS);
    daemon_stop(&ocbad);
    await_end(stream);
}
END_TEST

START_TEST(revoking_a_token_ends_its_stream)
{
    create_study("'budget': 10");
    int revoked = wire_open_events(&ocbad, EVENTS, make_token("'role': 'viewer', 'study': 's'"));
    int kept = wire_open_events(&ocbad, EVENTS, make_token("'role': 'viewer', 'study': 's'"));
    answered(204, "DELETE /v1/tokens/1");
    observe("a", 1);
    await_event(kept, "{'observed': 1}");
    for (json_t *event; (event = next_status(revoked));)
        expect(event, "{'observed': 0}");
}
END_TEST

START_TEST(metrics_count_what_happened)
{
    create_study("'budget': 10");
    create_study("'name': 'other'");
    tell(take_lease(), 1);
    ok("POST " S "/leases/%ld/fail", integer(take_lease(), "id"));
    answered(404, "GET /nothing");
    wire_next_event(wire_open_events(&ocbad, EVENTS, ADMIN_TOKEN), EVENTS);
    as(make_token("'role': 'viewer', 'study': 's'"));
    ok("GET /metrics");
    static const char *const lines[] = {
        "# TYPE ocbad_requests_total counter",
        "ocbad_requests_total{code=\"404\"} 1",
        "ocbad_observations_total 1",
        "ocbad_leases_total 2",
        "ocbad_lease_failures_total 1",
        "ocbad_commit_failures_total 0",
        "ocbad_connections 2",
        "ocbad_streams 1",
        "ocbad_study_observed{study=\"s\"} 1",
        "ocbad_study_pending{study=\"s\"} 1",
        "ocbad_study_budget{study=\"s\"} 10",
        "ocbad_study_state{study=\"s\",state=\"running\"} 1",
    };
    for (size_t i = 0; i < COUNT_OF(lines); i++)
        expect_text(last->body.data, format("%s\n", lines[i]));
    expect_no_text(last->body.data, "\"other\"");
}
END_TEST

SUITE("monitoring", GUARDED, history_is_thinned_and_survives_a_restart,
      events_follow_the_status_and_coalesce, an_event_holds_the_leader_however_unlikely,
      a_quiet_stream_has_heartbeats_until_the_daemon_stops, revoking_a_token_ends_its_stream,
      metrics_count_what_happened)
