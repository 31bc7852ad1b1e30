/* Builds the response from a stream, a file or a body, and adds the headers that all share. */
#include "http/response.h"

#include "api/request/memory_limit.h"
#include "common/base/files.h"
#include "http/admission.h"

#include <sys/stat.h>
#include <unistd.h>

enum { STREAM_BLOCK = 16 << 10, LIVE_BACKLOG = 64 << 10 };

static const char POLICY[] = "default-src 'none'; script-src 'self'; style-src 'self'; "
                             "connect-src 'self'; img-src 'self' data:; base-uri 'none'; "
                             "form-action 'none'; frame-ancestors 'none'";

static void wake(struct stream *stream)
{
    exchange_resume(stream->waiter);
}

/* A download is a file, or a stream that is meant to end. NULL for any other reply, and if the
 * client has asked for no mark. */
static const char *end_mark_for(const struct call *call)
{
    const struct reply *reply = &call->reply;
    bool is_download = reply->stream ? !reply->stream->is_live : reply->fd > 0;
    return is_download && !reply->problem.code ? call->request.end_mark : NULL;
}

static ssize_t read_end_mark(struct exchange *exchange, char *out, size_t room)
{
    size_t count = strnlen(exchange->mark_to_send, room);
    memcpy(out, exchange->mark_to_send, count);
    exchange->mark_to_send += count;
    return count ? (ssize_t)count : MHD_CONTENT_READER_END_OF_STREAM;
}

static ssize_t read_stream(void *context, uint64_t position, char *out, size_t room)
{
    (void)position;
    struct exchange *exchange = context;
    struct stream *stream = exchange->call.reply.stream;
    if (exchange->mark_to_send)
        return read_end_mark(exchange, out, room);
    ssize_t count = stream->read(stream, out, room);
    if (count == STREAM_WAIT)
        exchange_suspend(exchange);
    else if (count > 0)
        exchange_allow(exchange, (size_t)count);
    if (count == STREAM_END) {
        const char *mark = end_mark_for(&exchange->call);
        exchange->mark_to_send = mark ? mark : "";
        return read_end_mark(exchange, out, room);
    }
    return count == STREAM_BROKEN ? MHD_CONTENT_READER_END_WITH_ERROR : count;
}

static struct MHD_Response *from_stream(struct exchange *exchange)
{
    struct stream *stream = exchange->call.reply.stream;
    stream->wake = wake;
    stream->waiter = exchange;
    /* Or the kernel would queue megabytes of stale events for a client that has stalled. */
    if (stream->is_live)
        setsockopt(peer_of(exchange->connection)->fd, SOL_SOCKET, SO_SNDBUF, &(int){LIVE_BACKLOG},
                   sizeof(int));
    exchange_allow(exchange, 0);
    struct MHD_Response *response = MHD_create_response_from_callback(
        MHD_SIZE_UNKNOWN, STREAM_BLOCK, read_stream, exchange, NULL);
    if (response)
        MHD_add_response_header(response, "X-Accel-Buffering", "no"); /* for nginx */
    return response;
}

/* To HEAD, libmicrohttpd 0.9.75 ends a reply of unknown length with a last chunk, which the client
 * takes for the start of the next reply. So a stream's headers are those of an empty body. */
static struct MHD_Response *headers_of_stream(struct exchange *exchange)
{
    exchange_allow(exchange, 0);
    return MHD_create_response_from_buffer(0, NULL, MHD_RESPMEM_PERSISTENT);
}

static struct MHD_Response *from_file(struct exchange *exchange)
{
    struct reply *reply = &exchange->call.reply;
    const char *mark = end_mark_for(&exchange->call);
    if (mark &&
        (lseek(reply->fd, 0, SEEK_END) < 0 || !file_write_all(reply->fd, mark, strlen(mark))))
        return NULL;
    struct stat file;
    if (fstat(reply->fd, &file))
        return NULL;
    exchange_allow(exchange, (size_t)file.st_size);
    struct MHD_Response *response =
        MHD_create_response_from_fd64((uint64_t)file.st_size, reply->fd);
    if (response)
        reply->fd = 0; /* the response closes it */
    return response;
}

/* The body is the call's, and outlasts the response. */
static struct MHD_Response *from_body(struct exchange *exchange)
{
    struct call *call = &exchange->call;
    struct reply *reply = &call->reply;
    call_hold_reply(call);
    if (reply->problem.code) {
        buffer_free(&reply->body);
        problem_write(&reply->body, &reply->problem);
        reply->status = problem_status(reply->problem.code);
        reply->type = "application/problem+json";
    }
    if (reply->body.length && (!reply->type || reply->problem.code))
        buffer_char(&reply->body, '\n');
    exchange_allow(exchange, reply->body.length);
    return MHD_create_response_from_buffer(reply->body.length, reply->body.data,
                                           MHD_RESPMEM_PERSISTENT);
}

static void add_headers(const struct exchange *exchange, struct MHD_Response *response)
{
    const struct reply *reply = &exchange->call.reply;
    if (reply->status != MHD_HTTP_NO_CONTENT)
        MHD_add_response_header(response, "Content-Type",
                                reply->type ? reply->type : "application/json");
    MHD_add_response_header(response, "Cache-Control", "no-store");
    MHD_add_response_header(response, "X-Content-Type-Options", "nosniff");
    if (reply->type) {
        MHD_add_response_header(response, "Content-Security-Policy", POLICY);
        MHD_add_response_header(response, "Referrer-Policy", "same-origin");
    }
    if (reply->is_damaged)
        MHD_add_response_header(response, "Ocba-Damaged", "true");
    if (reply->status == MHD_HTTP_UNAUTHORIZED)
        MHD_add_response_header(response, "WWW-Authenticate", "Bearer");
    if (reply->status == MHD_HTTP_METHOD_NOT_ALLOWED)
        MHD_add_response_header(response, "Allow", exchange->allowed.data);
    if (reply->status == MHD_HTTP_SERVICE_UNAVAILABLE)
        MHD_add_response_header(response, "Retry-After", "1");
    if (exchange->call.service->stopping)
        MHD_add_response_header(response, "Connection", "close");
}

static struct MHD_Response *make_response(struct exchange *exchange)
{
    const struct reply *reply = &exchange->call.reply;
    if (reply->problem.code)
        return from_body(exchange);
    if (reply->stream)
        return exchange->wants_headers_only ? headers_of_stream(exchange) : from_stream(exchange);
    return reply->fd > 0 ? from_file(exchange) : from_body(exchange);
}

static void count_reply(const struct exchange *exchange)
{
    const struct call *call = &exchange->call;
    struct service *service = call->service;
    service->replies[call->reply.status]++;
    if (call->endpoint && exchange->dispatched_at)
        latency_add(call->endpoint->thread == ON_WRITER ? &service->write_latency
                                                        : &service->read_latency,
                    clock_steady() - exchange->dispatched_at);
}

enum MHD_Result response_queue(struct exchange *exchange)
{
    struct reply *reply = &exchange->call.reply;
    exchange->stage = ANSWERED;
    const char *mark = end_mark_for(&exchange->call);
    struct MHD_Response *response = make_response(exchange);
    if (!response)
        return MHD_NO;
    if (reply->status == MHD_HTTP_UNAUTHORIZED || reply->status == MHD_HTTP_FORBIDDEN)
        log_refusal(exchange);
    add_headers(exchange, response);
    if (mark)
        MHD_add_response_header(response, "Ocba-End-Mark", mark);
    count_reply(exchange);
    enum MHD_Result queued =
        MHD_queue_response(exchange->connection, (unsigned)reply->status, response);
    MHD_destroy_response(response);
    return queued;
}
