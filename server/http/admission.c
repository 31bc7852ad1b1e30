#include "http/admission.h"

#include "api/request/access.h"
#include "common/base/log.h"
#include "http/origin.h"
#include "http/routes.h"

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

static bool names_csv(const char *type)
{
    return type && (strcasestr(type, "text/csv") || strcasestr(type, "text/tab-separated-values"));
}

static const struct route *find_route(struct exchange *exchange, const char *method)
{
    struct call *call = &exchange->call;
    struct target target;
    const char *wrong =
        target_parse(exchange->text + strlen(exchange->text) + 1, &target, &call->request);
    if (wrong) {
        refuse(call, BAD_REQUEST, NULL, "%s", wrong);
        return NULL;
    }
    bool csv = names_csv(header(exchange->connection, "Content-Type"));
    const struct route *route =
        route_find(method, &target, csv, &call->request, &exchange->allowed);
    if (!route && exchange->allowed.length)
        refuse(call, METHOD_NOT_ALLOWED, NULL, "This path takes %s.", exchange->allowed.data);
    else if (!route)
        refuse(call, NOT_FOUND, NULL, "There is no such route. GET /openapi.json lists them.");
    return route;
}

static void read_headers(struct exchange *exchange, const struct route *route)
{
    struct request *request = &exchange->call.request;
    const char *authorization = header(exchange->connection, "Authorization");
    if (authorization && !strncasecmp(authorization, "Bearer ", 7))
        request->bearer = authorization + 7 + strspn(authorization + 7, " ");
    if (route->endpoint.thread == ON_WRITER && !strcmp(route->method, "POST"))
        request->idempotency_key = header(exchange->connection, "Idempotency-Key");
    request->has_body = *route->method == 'P'; /* POST, PUT or PATCH */
    request->accepts_csv = !request->has_body && names_csv(header(exchange->connection, "Accept"));

    enum { IGNORED_BODY = 4096 };
    exchange->body_limit = route->endpoint.parse ? MAX_CSV_BODY
                           : request->has_body   ? MAX_BODY
                                                 : IGNORED_BODY;
}

bool admit_request(struct exchange *exchange, const char *method)
{
    struct call *call = &exchange->call;
    const struct route *route = comes_from_here(exchange) ? find_route(exchange, method) : NULL;
    if (!route)
        return false;
    call->endpoint = &route->endpoint;
    read_headers(exchange, route);
    if (access_check(call))
        return body_fits(exchange, declared_length(exchange->connection));
    /* The pattern and not the path, which may hold a subject's id or a token pasted by mistake. */
    LOG_WARNING("access_refused", {"method", route->method}, {"route", route->pattern},
                {"status", .number = problem_status(call->reply.problem.code)});
    return false;
}
