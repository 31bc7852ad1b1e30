/* Idempotency-Key: the same key gives the first reply again, and does nothing twice. */
#include "api/harness/steps.h"
#include "api/harness/wire.h"

#define KEY "Idempotency-Key: once"

START_TEST(every_post_replays_after_a_crash)
{
    const char *const posts[] = {
        format("POST /v1/studies %s", study_body("")),
        "POST " S "/next {'count': 4}",
        "POST " S "/observations {'lease': 1, 'value': 1, 'next': 2}",
        "POST " S "/observations {'design': 'a', 'value': 2}",
        "POST " S "/observations {'design': 'b', 'n': 9, 'mean': 2, 'variance': 1}",
        "POST " S "/leases/2/fail {'error': 'x'}",
        "POST " S "/leases/3/release",
        "POST " S "/leases/4/renew",
        "POST " S "/observations/1/corrections {'void': true, 'reason': 'x'}",
        "POST " S "/designs {'designs': 2}",
        "POST " S "/closures {'design': 'b', 'reason': 'x'}",
        "POST /v1/plan {'goal': 'max', 'means': [0, 1], 'variances': [1, 2]}",
    };
    const struct reply *first[COUNT_OF(posts)];
    for (size_t i = 0; i < COUNT_OF(posts); i++) {
        with_header(format("Idempotency-Key: key-%zu", i));
        answered(i ? 200 : 201, "%s", posts[i]);
        first[i] = last;
    }
    json_t *before = status();
    for (int round = 0; round < 2; round++) {
        for (size_t i = 0; i < COUNT_OF(posts); i++) {
            with_header(format("Idempotency-Key: key-%zu", i));
            expect_same(answered(first[i]->status, "%s", posts[i]), first[i]->json);
        }
        expect_same(status(), before);
        crash_and_restart();
    }
}
END_TEST

START_TEST(a_key_belongs_to_one_request)
{
    create_study("'budget': 10");
    with_header(KEY);
    refused(422, "unknown_design", NULL, "POST " S "/observations {'design': 'c', 'value': 1}");
    with_header(KEY); /* a refusal did not use it up */
    expect(observe("a", 1), "{'accepted': 1}");
    with_header(KEY);
    refused(422, "idempotency_key_reused", NULL,
            "POST " S "/observations {'design': 'a', 'value': 2}");
    with_header("Idempotency-Key: another");
    ok("POST " S "/next {}");
    with_header("Idempotency-Key: another");
    refused(422, "idempotency_key_reused", NULL, "POST " S "/leases/1/fail {}");
    expect(status(), "{'observed': 1, 'pending': 1, 'failures': 0}");
}
END_TEST

START_TEST(a_key_belongs_to_one_token)
{
    create_study("'budget': 10");
    const char *one = make_token("'role': 'worker', 'study': 's'");
    const char *other = make_token("'role': 'worker', 'study': 's'");
    const char *viewer = make_token("'role': 'viewer', 'study': 's'");
    for (int round = 0; round < 2; round++) {
        as(one);
        with_header(KEY);
        expect(take_lease(), "{'id': 1}");
        as(other);
        with_header(KEY);
        expect(take_lease(), "{'id': 2}");
        as(viewer);
        with_header(KEY);
        refused(403, "forbidden", NULL, "POST " S "/next {}");
        restart();
    }
    as(ADMIN_TOKEN);
    answered(204, "DELETE /v1/tokens/1");
    as(one);
    with_header(KEY);
    refused(401, "unauthenticated", NULL, "POST " S "/next {}");
}
END_TEST

START_TEST(a_replay_does_not_outlive_its_study)
{
    for (int round = 0; round < 2; round++) {
        create_study("'budget': 10");
        with_header(KEY);
        observe("a", 1);
        expect(status(), "{'observed': 1}");
        answered(204, "DELETE " S);
    }
}
END_TEST

START_TEST(retries_that_arrive_together_count_once)
{
    create_study("'budget': 10");
    const char *body = requote("{'design': 'a', 'value': 1, 'next': 1}");
    struct request request = {"POST", S "/observations", body, strlen(body),
                              .headers = {KEY, "Authorization: Bearer " ADMIN_TOKEN}};
    int sockets[16];
    daemon_freeze(&ocbad);
    for (size_t i = 0; i < COUNT_OF(sockets); i++) {
        sockets[i] = wire_connect(&ocbad);
        wire_send(sockets[i], &request);
    }
    daemon_thaw(&ocbad);
    for (size_t i = 0; i < COUNT_OF(sockets); i++)
        expect(wire_receive(sockets[i], &request).json, "{'accepted': 1, 'leases': [{'id': 1}]}");
    expect(status(), "{'observed': 1, 'pending': 1}");
}
END_TEST

SUITE("idempotency", GUARDED, every_post_replays_after_a_crash, a_key_belongs_to_one_request,
      a_key_belongs_to_one_token, a_replay_does_not_outlive_its_study,
      retries_that_arrive_together_count_once)
