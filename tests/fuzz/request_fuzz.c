/* The input is up to eight lines of `METHOD TARGET BODY`. They go through the real route table,
 * handlers, writer and database, on new copies of a simulation "s" and a blinded trial "t". */
#include "api/request/access.h"
#include "api/request/dispatch.h"
#include "api/request/memory_limit.h"
#include "api/service.h"
#include "common/base/memory.h"
#include "http/routes.h"

#include <assert.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MOST_LINES = 8 };
static const char TOKEN[] = "an-admin-token-for-fuzzing";

static const char PREAMBLE[] =
    "POST /v1/studies {\"name\":\"s\",\"goal\":\"max\",\"budget\":50,\"designs\":2,\"seed\":1}\n"
    "POST /v1/studies/s/next {\"count\":6}\n"
    "POST /v1/studies/s/observations {\"observations\":[{\"lease\":1,\"value\":1},{\"lease\":2,"
    "\"value\":2},{\"design\":\"1\",\"n\":3,\"mean\":1,\"variance\":2},{\"design\":\"2\",\"n\":2,"
    "\"mean\":2,\"variance\":0}]}\n"
    "POST /v1/studies "
    "{\"name\":\"t\",\"goal\":\"min\",\"budget\":9,\"designs\":3,\"kind\":\"trial\","
    "\"blinded\":true}\n"
    "POST /v1/studies/t/subjects {\"subject\":\"7\"}";

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void note_finished(struct call *call)
{
    call->finished = NULL;
}

/* Whatever the request, the reply is JSON, and the store has had no cause to fail. */
static void check_reply(struct reply *reply)
{
    assert(reply->problem.code != STORAGE_UNAVAILABLE);
    if (reply->problem.code) {
        buffer_free(&reply->body);
        problem_write(&reply->body, &reply->problem);
    } else if (reply->type || reply->status == 204) {
        return;
    }
    json_t *json = json_loadb(reply->body.data, reply->body.length, JSON_REJECT_DUPLICATES, NULL);
    assert(json_is_object(json));
    json_decref(json);
}

static void run_call(struct call *call)
{
    if (access_check(call) && !dispatch(call))
        while (call->finished) {
            poll(&(struct pollfd){call->service->front.wake_fd, POLLIN}, 1, -1);
            service_run_front(call->service);
        }
    check_reply(&call->reply);
}

static void run_line(struct service *service, char *line)
{
    char *method = strsep(&line, " "), *path = strsep(&line, " ");
    struct call call = {.service = service, .finished = note_finished};
    struct target target;
    struct buffer allowed = {0};
    bool csv = line && *line == '"';
    const struct route *route = path && !target_parse(path, &target, &call.request)
                                    ? route_find(method, &target, csv, &call.request, &allowed)
                                    : NULL;
    if (route) {
        call.endpoint = &route->endpoint;
        call.request.target = path;
        call.request.bearer = TOKEN;
        call.request.has_body = *route->method == 'P';
        buffer_text(&call.request.body, line ? line : "");
        run_call(&call);
    }
    call_clear(&call);
    buffer_free(&allowed);
}

static void run_lines(struct service *service, const void *bytes, size_t size)
{
    char *text = memcpy(allocate(size + 1, 1), bytes, size), *rest = text;
    for (int i = 0; rest && i < MOST_LINES; i++)
        run_line(service, strsep(&rest, "\n"));
    free(text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char path[64];
    snprintf(path, sizeof path, "/dev/shm/ocbad-fuzz-%d.db", (int)getpid());
    struct service *service = allocate(1, sizeof *service);
    struct buffer why = {0};
    bool started = sodium_init() >= 0 && service_start(service, path, TOKEN, &why);
    assert(started);
    run_lines(service, PREAMBLE, sizeof PREAMBLE - 1);
    run_lines(service, data, size);
    service_stop(service);
    free(service);
    unlink(path);
    snprintf(path + strlen(path), sizeof ".lock", ".lock");
    unlink(path);
    return 0;
}
