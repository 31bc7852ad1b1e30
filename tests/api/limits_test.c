/* Each limit of docs/api.md: what is at it passes, and what is past it is refused. */
#include "api/harness/steps.h"
#include "api/harness/wire.h"

#include <unistd.h>

enum { MIB = 1 << 20 };

static void start_with(const char *flag, const char *value)
{
    ocbad.flags[0] = flag;
    ocbad.flags[1] = value;
    daemon_start(&ocbad);
}

START_TEST(text_and_counts)
{
    daemon_start(&ocbad);
    const char *longest = repeat("é", 128), *too_long = repeat("x", 257);
    create_study("'name': '%s'", repeat("n", 64));
    refused(422, "invalid", "/name", "POST /v1/studies %s",
            study_body(format("'name': '%s'", repeat("n", 65))));
    create_study("'designs': ['%s', {'name': 'b', 'params': {'p': '%s'}}], 'budget': 1e12", longest,
                 repeat("x", 4088));
    refused(422, "invalid", "/designs/0", "POST " S "/designs {'designs': ['%sx']}", longest);
    refused(422, "invalid", "/designs/0/params",
            "POST " S "/designs {'designs': [{'name': 'c', 'params': {'p': '%s'}}]}",
            repeat("x", 4089));
    refused(422, "invalid", "/budget", "PATCH " S " {'budget': 1000000000001}");
    refused(422, "invalid", "/count", "POST " S "/next {'count': 1001}");
    refused(422, "invalid", "/worker", "POST " S "/next {'worker': '%s'}", too_long);
    refused(422, "invalid", "/key", "POST " S "/observations {'design':'b','value':1,'key':'%s'}",
            too_long);
    refused(422, "invalid", "/reason", "PATCH " S " {'budget': 9, 'reason': '%s'}",
            repeat("x", 2001));
    ok("PATCH " S " {'budget': 9, 'reason': '%s'}", repeat("x", 2000));
    with_header(format("Idempotency-Key: %s", too_long));
    refused(422, "invalid", NULL, "POST " S "/next");
    expect(ok("POST " S "/next {'worker': '%s'}", longest), "{'pending': 1}");

    /* The cut falls inside a character. */
    ok("POST " S "/leases/1/fail {'error': '%sthe end'}", repeat("é", 3000));
    ck_assert_str_eq(text(ok("GET " S "/failures"), "failures/0/error"),
                     format("%sthe end", repeat("é", 996)));
}
END_TEST

START_TEST(designs_and_batches)
{
    daemon_start(&ocbad);
    refused(422, "invalid", "/designs", "POST /v1/studies %s", study_body("'designs': 2000001"));
    refused(422, "invalid", "/designs", "POST /v1/studies %s",
            study_body("'designs': 101, 'kind': 'trial'"));
    create_study("'budget': 20000");
    answered(422, "POST " S "/designs {'designs': 1999999}");
    const char *items = repeat("{'design':'a','value':1},", 9999);
    const char *item = "{'design':'b','value':2}";
    refused(413, "too_large", "/observations",
            "POST " S "/observations {'observations': [%s%s,%s]}", items, item, item);
    expect(ok("POST " S "/observations {'observations': [%s%s]}", items, item),
           "{'accepted': 10000, 'observed': 10000}");
}
END_TEST

START_TEST(bodies)
{
    daemon_start(&ocbad);
    create_study("'budget': 10");
    json_t *before = snapshot();
    ok("POST " S "/designs {'designs': ['a']}");
    json_t *problem =
        refused(422, "invalid", NULL, "POST " S "/next %s%s", repeat("[", 17), repeat("]", 17));
    expect_text(text(problem, "detail"), "16 levels");
    refused(413, "too_large", NULL, "POST " S "/next [%s0]", repeat("0,", 1000000));

    char *blank = memset(allocate(16 * MIB + 1, 1), ' ', 16 * MIB + 1);
    blank[0] = '{';
    blank[1] = '}';
    ck_assert_int_eq(send_bytes("PATCH", S, blank, 16 * MIB)->status, 200);
    with_header("Transfer-Encoding: chunked");
    expect_problem(send_bytes("POST", S "/next", blank, 16 * MIB + 1), 413, "too_large");

    /* A declared length is refused before any of the body is sent. */
    struct request request = {"POST", S "/next", .headers = {"Content-Length: 16777217"}};
    int socket = wire_connect(&ocbad);
    wire_send(socket, &request);
    expect(wire_receive(socket, &request).json, "{'code': 'too_large'}");
    expect_same(snapshot(), before);
}
END_TEST

START_TEST(bodies_in_hand)
{
    daemon_start(&ocbad);
    struct request request = {"POST", "/v1/plan", .headers = {"Content-Length: 16777216"}};
    const char *body = allocate(16 * MIB, 1);
    int sockets[8];
    for (size_t i = 0; i < COUNT_OF(sockets); i++) {
        sockets[i] = wire_connect(&ocbad);
        wire_send(sockets[i], &request);
        ck_assert(wire_write(sockets[i], body, 16 * MIB - 1));
    }
    create_study("'budget': 10"); /* small requests still pass */
    tell(take_lease(), 1);
    bool busy = false; /* which of them did not fit depends on how the kernel interleaved them */
    for (size_t i = COUNT_OF(sockets); !busy && i-- > 0;) {
        wire_write(sockets[i], body, 1);
        busy = matches(wire_receive(sockets[i], &request).json, "{'code': 'busy'}");
    }
    ck_assert(busy);

    for (size_t i = 0; i < COUNT_OF(sockets); i++)
        close(sockets[i]);
    const char *large = format("{}%s", repeat(" ", MIB));
    for (int i = 0; i < 1000 && send_request("PATCH " S " %s", large)->status != 200; i++)
        usleep(10000);
    ck_assert_int_eq(last->status, 200);
}
END_TEST

START_TEST(connections)
{
    start_with("--max-connections", "4");
    struct request health = {"GET", "/healthz"};
    int sockets[5];
    for (size_t i = 0; i < COUNT_OF(sockets); i++) {
        sockets[i] = wire_connect(&ocbad);
        wire_send(sockets[i], &health);
        ck_assert_int_eq(wire_receive(sockets[i], &health).status, i < 4 ? 200 : 0);
    }
    close(sockets[0]);
    for (int i = 0; i < 1000 && send_request("GET /healthz")->status != 200; i++)
        usleep(10000);
    ck_assert_int_eq(last->status, 200);
}
END_TEST

START_TEST(slow_requests)
{
    start_with("--request-seconds", "1");
    int heading = wire_connect(&ocbad), sending = wire_connect(&ocbad);
    const char *start = "GET /healthz HTTP/1.1\r\nHost: 127.0.0.1\r\nX-Slow: ";
    wire_write(heading, start, strlen(start));
    wire_send(sending, &(struct request){"POST", "/v1/plan", .headers = {"Content-Length: 9999"}});
    int open = 2;
    for (int i = 0; i < 300 && open; i++) {
        usleep(100000);
        open = wire_write(heading, "x", 1) + wire_write(sending, " ", 1);
    }
    ck_assert_int_eq(open, 0);
    ok("GET /healthz");
}
END_TEST

SUITE("limits", UNSTARTED, text_and_counts, designs_and_batches, bodies, bodies_in_hand,
      connections, slow_requests)
