/* Counts the bytes of bodies and replies against MAX_BYTES_IN_HAND. */
#include "api/request/memory_limit.h"

#include "api/service.h"

#include <assert.h>
#include <stdlib.h>
#include <unistd.h>

bool call_hold_bytes(struct call *call, size_t bytes)
{
    /* Large calls stop short of the limit, which leaves room for the workers' small ones. */
    enum { SMALL = 64 << 10, KEPT_FOR_SMALL = 32 << 20 };
    size_t limit = MAX_BYTES_IN_HAND - (call->bytes_held + bytes > SMALL ? KEPT_FOR_SMALL : 0);
    if (call->service->bytes_in_hand + bytes > limit)
        return refuse(call, BUSY, NULL, "Too many large requests are in hand. Try again shortly.");
    call->service->bytes_in_hand += bytes;
    call->bytes_held += bytes;
    return true;
}

void call_drop_body(struct call *call)
{
    assert(call->bytes_held <= call->service->bytes_in_hand);
    call->service->bytes_in_hand -= call->bytes_held;
    call->bytes_held = 0;
    buffer_free(&call->request.body);
}

void call_hold_reply(struct call *call)
{
    size_t bytes = call->reply.body.length;
    call_drop_body(call);
    if (call->reply.problem.code)
        return;
    if (call->endpoint->thread != ON_WRITER) {
        call_hold_bytes(call, bytes);
        return;
    }
    /* The write is done, so its reply must go out whatever the limit says. */
    call->service->bytes_in_hand += bytes;
    call->bytes_held = bytes;
}

void call_clear(struct call *call)
{
    call_drop_body(call);
    buffer_free(&call->reply.body);
    free(call->event_token);
    problem_free(&call->reply.problem);
    if (call->reply.stream)
        call->reply.stream->close(call->reply.stream);
    if (call->request.file > 0)
        close(call->request.file);
    if (call->reply.fd > 0)
        close(call->reply.fd);
}
