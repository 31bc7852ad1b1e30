/* 256 workers at once, through a crash and through SIGTERM. */
#include "api/harness/steps.h"
#include "api/harness/wire.h"

#include <unistd.h>

enum { WORKERS = 256, BUDGET = 1500 };

static struct worker {
    struct request request; /* sent again, with its key, until it is answered */
    json_t *lease;          /* that the request reports on */
    int socket;
    bool finished;
} workers[WORKERS];

static json_t *acknowledged; /* values, by lease */

static void prepare(struct worker *worker, json_t *lease)
{
    static int requests;
    const char *body = lease ? format("{\"lease\": %ld, \"value\": %.17g, \"next\": 1}",
                                      integer(lease, "id"), simulate(lease))
                             : "{}";
    worker->lease = lease;
    worker->request = (struct request){"POST",
                                       lease ? S "/observations" : S "/next",
                                       body,
                                       strlen(body),
                                       {format("Idempotency-Key: %d", requests++)}};
}

/* The daemon finds every connection ready at the same moment. */
static void connect_all(void)
{
    daemon_freeze(&ocbad);
    for (struct worker *worker = workers; worker < workers + WORKERS; worker++) {
        worker->socket = wire_connect(&ocbad);
        wire_send(worker->socket, &worker->request);
    }
    daemon_thaw(&ocbad);
}

static void take_reply(struct worker *worker, const struct reply *reply)
{
    ck_assert_msg(reply->status == 200, "%d %s", reply->status, reply->body.data);
    if (worker->lease) {
        expect(reply->json, "{'accepted': 1}");
        json_object_set_new(acknowledged, dump(at(worker->lease, "id")),
                            json_real(simulate(worker->lease)));
    }
    worker->finished = matches(reply->json, "{'state': 'finished'}");
    prepare(worker, json_array_get(at(reply->json, "leases"), 0));
}

/* Returns, with every worker's request in flight, once this many results are acknowledged. */
static void work_until(size_t results)
{
    for (size_t turn = 0; json_object_size(acknowledged) < results; turn++) {
        struct worker *worker = &workers[turn % WORKERS];
        ck_assert_msg(turn < 10 * BUDGET, "the study stalls");
        if (worker->finished)
            continue;
        struct reply reply = wire_receive(worker->socket, &worker->request);
        take_reply(worker, &reply);
        wire_send(worker->socket, &worker->request);
    }
}

/* Takes the replies that left a daemon before it ended. */
static void disconnect_all(void)
{
    for (struct worker *worker = workers; worker < workers + WORKERS; worker++) {
        struct reply reply = wire_receive(worker->socket, &worker->request);
        if (reply.status == 503)
            expect(reply.json, "{'code': 'shutting_down'}");
        else if (reply.status)
            take_reply(worker, &reply);
        close(worker->socket);
    }
}

/* Requires that each acknowledged result is stored once. Returns how many are stored. */
static size_t count_stored(void)
{
    json_t *stored = json_object(), *value = NULL;
    json_t *rows = all_pages(S "/observations?limit=10000", "observations");
    FOR_EACH (row, rows)
        json_object_set(stored, dump(at(row, "lease")), at(row, "value"));
    ck_assert_uint_eq(json_object_size(stored), json_array_size(rows));
    const char *lease = NULL;
    json_object_foreach (acknowledged, lease, value)
        expect_same(json_object_get(stored, lease), value);
    expect(status(), "{'observed': %zu, 'failures': 0}", json_array_size(rows));
    return json_array_size(rows);
}

static void start_farm(void)
{
    create_study("'designs': 9, 'budget': %d, 'seed': 1", BUDGET);
    acknowledged = json_object();
    for (struct worker *worker = workers; worker < workers + WORKERS; worker++)
        prepare(worker, NULL);
    connect_all();
}

START_TEST(a_crash_loses_no_acknowledged_result)
{
    start_farm();
    work_until(BUDGET / 3);
    daemon_kill(&ocbad);
    disconnect_all();
    daemon_start(&ocbad);
    count_stored();
    connect_all();
    work_until(BUDGET);
    ck_assert_uint_eq(count_stored(), BUDGET);
    expect(status(), "{'state': 'finished', 'pending': 0, 'best': '9'}");
    daemon_stop(&ocbad);
    ck_assert_str_eq(database_query(ocbad.database, "PRAGMA integrity_check"), "ok");
}
END_TEST

START_TEST(sigterm_answers_every_write_that_it_keeps)
{
    start_farm();
    work_until(100);
    int idle = wire_connect(&ocbad), halfway = wire_connect(&ocbad);
    wire_send(halfway, &(struct request){"POST", S "/next", .headers = {"Content-Length: 2"}});
    daemon_stop(&ocbad);
    disconnect_all();
    close(idle);
    close(halfway);
    daemon_start(&ocbad);
    ck_assert_uint_eq(count_stored(), json_object_size(acknowledged));
}
END_TEST

SUITE("farm", OPEN, a_crash_loses_no_acknowledged_result, sigterm_answers_every_write_that_it_keeps)
