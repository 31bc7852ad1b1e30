/* Reads a request's headers, and refuses it early if they call for that. */
#include "http/admission.h"

#include "api/request/access.h"
#include "common/base/intern.h"
#include "http/connections/listening_socket.h"
#include "http/media_types.h"
#include "http/origin.h"
#include "http/routes.h"
#include "log/log.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const char *header(struct MHD_Connection *connection, const char *name)
{
    return MHD_lookup_connection_value(connection, MHD_HEADER_KIND, name);
}

size_t declared_length(struct MHD_Connection *connection)
{
    const char *length = header(connection, "Content-Length");
    return length ? (size_t)strtoull(length, NULL, 10) : 0;
}

bool body_fits(struct exchange *exchange, size_t length)
{
    return length <= exchange->body_limit ||
           refuse(&exchange->call, TOO_LARGE, NULL,
                  "The body is larger than the %zu bytes that this route takes. Send it in parts.",
                  exchange->body_limit);
}

/* With access control, a page that has no token gains nothing by a foreign Host. */
static bool comes_from_here(struct exchange *exchange)
{
    struct call *call = &exchange->call;
    const char *host = header(exchange->connection, "Host");
    const char *origin = header(exchange->connection, "Origin");
    if (host && !access_is_controlled(call->service) && !host_is_loopback(host))
        return refuse(call, FOREIGN_HOST, NULL,
                      "Without an admin token the daemon answers only to localhost, 127.0.0.1 or "
                      "[::1]. Use one of them, or start it with --admin-token-file.");
    return !origin || (host && origin_is_host(origin, host)) ||
           refuse(call, FOREIGN_ORIGIN, NULL,
                  "Pages from another origin may not call the daemon. A proxy must pass Host on "
                  "unchanged.");
}

static bool headers_fit(struct exchange *exchange)
{
    size_t size =
        MHD_get_connection_info(exchange->connection, MHD_CONNECTION_INFO_REQUEST_HEADER_SIZE)
            ->header_size;
    return size <= MAX_HEADER_BYTES ||
           refuse(&exchange->call, HEADERS_TOO_LARGE, NULL,
                  "The URL and the headers may take %d bytes in all.", MAX_HEADER_BYTES);
}

static const struct route *find_route(struct exchange *exchange, const char *method)
{
    struct call *call = &exchange->call;
    struct target target;
    char *second_copy = exchange->text + strlen(exchange->text) + 1;
    const char *wrong = target_parse(second_copy, &target, &call->request);
    if (wrong) {
        refuse(call, BAD_REQUEST, NULL, "%s", wrong);
        return NULL;
    }
    bool csv = content_type_is_csv(header(exchange->connection, "Content-Type"));
    const struct route *route =
        route_find(method, &target, csv, &call->request, &exchange->allowed);
    if (!route && exchange->allowed.length)
        refuse(call, METHOD_NOT_ALLOWED, NULL, "This path takes %s.", exchange->allowed.data);
    else if (!route)
        refuse(call, NOT_FOUND, NULL, "There is no such route. GET /openapi.json lists them.");
    return route;
}

/* It is repeated in a header and in the body, so it is kept to what is harmless in both. */
static const char *end_mark_of(struct MHD_Connection *connection)
{
    enum { SHORTEST = 16, LONGEST = 64 };
    const char *mark = header(connection, "Ocba-End-Mark");
    size_t length = mark ? strspn(mark, "0123456789abcdef") : 0;
    return length >= SHORTEST && length <= LONGEST && !mark[length] ? mark : NULL;
}

static size_t body_limit_of(const struct call *call)
{
    enum { IGNORED_BODY = 4096 };
    if (call->endpoint->takes_archive)
        return MAX_ARCHIVE;
    if (call->endpoint->parse)
        return MAX_CSV_BODY;
    return call->request.has_body ? MAX_BODY : IGNORED_BODY;
}

static void read_headers(struct exchange *exchange, const struct route *route)
{
    struct request *request = &exchange->call.request;
    const char *authorization = header(exchange->connection, "Authorization");
    if (authorization && !strncasecmp(authorization, "Bearer ", 7))
        request->bearer = authorization + 7 + strspn(authorization + 7, " ");
    if (route->endpoint.thread == ON_WRITER && !strcmp(route->method, "POST"))
        request->idempotency_key = header(exchange->connection, "Idempotency-Key");
    request->has_body = strcmp(route->method, "GET") != 0 && strcmp(route->method, "DELETE") != 0;
    request->accepts_csv =
        !request->has_body && accept_prefers_csv(header(exchange->connection, "Accept"));
    if (!request->has_body)
        request->end_mark = end_mark_of(exchange->connection);
    exchange->body_limit = body_limit_of(&exchange->call);
}

bool admit_request(struct exchange *exchange, const char *method)
{
    struct call *call = &exchange->call;
    if (!headers_fit(exchange) || !comes_from_here(exchange))
        return false;
    exchange->route = find_route(exchange, method);
    if (!exchange->route)
        return false;
    call->study_in_path = call->request.study;
    call->endpoint = &exchange->route->endpoint;
    read_headers(exchange, exchange->route);
    return access_check(call) && body_fits(exchange, declared_length(exchange->connection));
}

static bool study_exists(struct service *service, const char *name)
{
    struct study_row row;
    intern_begin_job();
    bool exists = name && store_find_study(service->front_store, name, &row);
    intern_end_job();
    return store_finish(service->front_store) && exists;
}

/* The path may hold a subject's id, or a token pasted by mistake. So the log gets the route's
 * pattern, and the study's name only if there is such a study. */
void log_refusal(const struct exchange *exchange)
{
    enum { MOST_FIELDS = 8, LONGEST_FORWARDED = 128 };
    const struct call *call = &exchange->call;
    struct log_field fields[MOST_FIELDS + 1] = {0}, *next = fields;
    if (exchange->route) {
        *next++ = (struct log_field){"method", exchange->route->method};
        *next++ = (struct log_field){"route", exchange->route->pattern};
    }
    *next++ = (struct log_field){"status", .number = call->reply.status};
    *next++ = (struct log_field){"code", problem_name(call->reply.problem.code)};

    struct buffer address = {0};
    socket_describe_client(peer_of(exchange->connection)->fd, &address);
    *next++ = (struct log_field){"address", address.data};
    const char *claimed = header(exchange->connection, "X-Forwarded-For");
    char forwarded[LONGEST_FORWARDED];
    if (claimed) {
        snprintf(forwarded, sizeof forwarded, "%s", claimed);
        *next++ = (struct log_field){"forwarded_for", forwarded};
    }
    if (call->caller.id)
        *next++ = (struct log_field){"token", .number = call->caller.id};
    if (study_exists(call->service, call->study_in_path))
        *next++ = (struct log_field){"study", call->study_in_path};
    log_event("warning", "access_refused", fields);
    buffer_free(&address);
}
