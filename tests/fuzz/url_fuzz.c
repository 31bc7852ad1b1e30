/* The input is a request's target, and also its Host and Origin headers. */
#include "api/request/query.h"
#include "common/base/memory.h"
#include "common/base/utf8.h"
#include "http/origin.h"
#include "http/routes.h"

#include <assert.h>
#include <regex.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#define OCTET "(25[0-5]|2[0-4][0-9]|1[0-9][0-9]|[1-9]?[0-9])"
#define LOCALHOST "[lL][oO][cC][aA][lL][hH][oO][sS][tT]"

/* Each check must accept just what a pattern for the whole header does. */
static void check_host_and_origin(const char *text)
{
    static regex_t loopback, own_origin;
    static bool compiled;
    if (!compiled) {
        int flags = REG_EXTENDED | REG_NOSUB;
        compiled = !regcomp(&loopback, "^(" LOCALHOST "|127(\\." OCTET "){3}|\\[::1])(:[0-9]*)?$",
                            flags) &&
                   !regcomp(&own_origin, "^https?://" LOCALHOST "$", flags);
        assert(compiled);
    }
    assert(host_is_loopback(text) == !regexec(&loopback, text, 0, NULL, 0));
    assert(origin_is_host(text, "localhost") == !regexec(&own_origin, text, 0, NULL, 0));
}

static void check_route(const char *method, const struct target *target, struct call *call)
{
    struct buffer allowed = {0};
    const struct route *route = route_find(method, target, true, &call->request, &allowed);
    buffer_free(&allowed);
    if (!route)
        return;
    /* Access is checked against the study, so a route that names one must yield it. */
    assert(!strstr(route->pattern, "{study}") == !call->request.study);
    assert(!strstr(route->pattern, "{id}") == !call->request.id);
    assert(!call->request.study || utf8_valid(call->request.study));
    int64_t limit = 1;
    call->endpoint = &route->endpoint;
    if (query_check(call) && query_integer(call, "limit", 1, MAX_PAGE, &limit))
        assert(limit >= 1 && limit <= MAX_PAGE);
    problem_free(&call->reply.problem);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char *const methods[] = {"GET", "HEAD", "POST", "PUT", "PATCH", "DELETE"};
    char *text = memcpy(allocate(size + 1, 1), data, size);
    check_host_and_origin(text);
    struct call call = {0};
    struct target target;
    bool parsed = !target_parse(text, &target, &call.request);
    for (size_t i = 0; parsed && i < COUNT_OF(methods); i++)
        check_route(methods[i], &target, &call);
    free(text);
    return 0;
}
