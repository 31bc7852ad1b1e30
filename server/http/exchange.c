/* Takes a request through its stages: headers, body, the call, and the reply. */
#include "http/exchange.h"

#include "api/request/access.h"
#include "api/request/dispatch.h"
#include "api/request/memory_limit.h"
#include "common/base/files.h"
#include "common/base/memory.h"
#include "http/admission.h"
#include "http/response.h"
#include "store/file/copies.h"

#include <assert.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

enum {
    SLOWEST_BYTES_A_MS = 100, /* each transfer gets time for its size at this rate */
    WORTH_READING = 64 << 10, /* of a refused body, to keep its connection */
};

void exchange_allow(struct exchange *exchange, size_t bytes)
{
    peer_of(exchange->connection)->deadline = clock_steady() +
                                              exchange->server->request_seconds * 1000 +
                                              (int64_t)(bytes / SLOWEST_BYTES_A_MS);
}

void exchange_suspend(struct exchange *exchange)
{
    peer_of(exchange->connection)->deadline = NO_DEADLINE;
    exchange->server->suspended++;
    MHD_suspend_connection(exchange->connection);
}

void exchange_resume(struct exchange *exchange)
{
    assert(exchange->server->suspended > 0);
    exchange->server->suspended--;
    MHD_resume_connection(exchange->connection);
}

static void call_finished(struct call *call)
{
    exchange_resume(CONTAINER_OF(call, struct exchange, call));
}

void *exchange_begin(void *context, const char *target, struct MHD_Connection *connection)
{
    size_t size = strlen(target ? target : "") + 1;
    struct exchange *exchange = allocate(1, sizeof *exchange + 2 * size);
    exchange->server = context;
    exchange->connection = connection;
    exchange->call.service = exchange->server->service;
    exchange->call.finished = call_finished;
    exchange->call.request.target = memcpy(exchange->text, target ? target : "", size);
    memcpy(exchange->text + size, exchange->text, size);
    exchange->server->exchanges++;
    peer_begin_request(&exchange->server->peers, peer_of(connection), clock_steady());
    return exchange;
}

void exchange_end(void *context, struct MHD_Connection *connection, void **state,
                  enum MHD_RequestTerminationCode why)
{
    (void)why;
    struct exchange *exchange = *state;
    if (!exchange)
        return;
    ((struct server *)context)->exchanges--;
    peer_end_request(peer_of(connection), clock_steady());
    call_clear(&exchange->call);
    buffer_free(&exchange->allowed);
    free(exchange);
    *state = NULL;
}

static bool refuse_upload(struct call *call)
{
    return refuse(call, STORAGE_UNAVAILABLE, NULL, "The archive cannot be received: %s.",
                  strerror(errno));
}

static bool prepare_for_body(struct call *call)
{
    if (!call->endpoint->takes_archive)
        return true;
    call->request.file = store_open_scratch(call->service->front_store);
    return call->request.file > 0 || refuse_upload(call);
}

static bool keep_part_of_body(struct call *call, const char *data, size_t size)
{
    if (call->endpoint->takes_archive)
        return file_write_all(call->request.file, data, size) || refuse_upload(call);
    if (!call_hold_bytes(call, size))
        return false;
    buffer_add(&call->request.body, data, size);
    return true;
}

/* A reply can be queued before the body or after it, but not in between. */
static enum MHD_Result take_headers(struct exchange *exchange, const char *method,
                                    const char *version)
{
    exchange->stage = READING_BODY;
    exchange->wants_headers_only = !strcmp(method, "HEAD");
    exchange->call.request.needs_length = !strcmp(version, MHD_HTTP_VERSION_1_0);
    size_t declared = declared_length(exchange->connection);
    exchange->admitted_at = clock_steady();
    bool admitted = admit_request(exchange, method) && prepare_for_body(&exchange->call);
    if (admitted || declared <= WORTH_READING)
        return MHD_YES;
    peer_of(exchange->connection)->lingers = true;
    return response_queue(exchange);
}

static void take_body(struct exchange *exchange, const char *data, size_t size)
{
    struct call *call = &exchange->call;
    if (call->reply.problem.code)
        return;
    exchange->body_length += size;
    if (!body_fits(exchange, exchange->body_length) || !keep_part_of_body(call, data, size)) {
        call_drop_body(call);
        return;
    }
    struct peer *peer = peer_of(exchange->connection);
    if (peer->deadline != NO_DEADLINE)
        peer->deadline += (int64_t)(size / SLOWEST_BYTES_A_MS);
}

static enum MHD_Result start_call(struct exchange *exchange)
{
    struct call *call = &exchange->call;
    exchange->stage = DISPATCHED;
    exchange->dispatched_at = clock_steady();
    if (call->service->stopping)
        refuse(call, SHUTTING_DOWN, NULL,
               "The daemon is stopping. Send the request again shortly.");
    /* Its token may have been revoked while the body was on its way. */
    if (!call->reply.problem.code && exchange->dispatched_at != exchange->admitted_at)
        access_check(call);
    if (call->reply.problem.code || dispatch(call))
        return response_queue(exchange);
    /* Safe after the hand-over, because only this thread resumes. */
    exchange_suspend(exchange);
    return MHD_YES;
}

enum MHD_Result exchange_continue(void *context, struct MHD_Connection *connection,
                                  const char *path, const char *method, const char *version,
                                  const char *data, size_t *size, void **state)
{
    (void)context, (void)connection, (void)path;
    struct exchange *exchange = *state;
    if (exchange->stage == READING_HEADERS)
        return take_headers(exchange, method, version);
    if (*size) {
        take_body(exchange, data, *size);
        *size = 0;
        return MHD_YES;
    }
    if (exchange->stage == READING_BODY)
        return start_call(exchange);
    return exchange->stage == DISPATCHED ? response_queue(exchange) : MHD_NO;
}
