#include "api/harness/api.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

struct daemon ocbad;
struct client caller;
const struct reply *last;

static const char *last_line = "";
static const char *next_headers[4];
static size_t next_header_count;

/* Each test is a process, and frees nothing. The daemon's leaks are still reported. */
const char *__asan_default_options(void);
const char *__asan_default_options(void)
{
    return "detect_leaks=0";
}

static void prepare(void)
{
    daemon_init(&ocbad);
    caller = (struct client){.url = ocbad.url};
}

static void start_open(void)
{
    prepare();
    daemon_start(&ocbad);
}

static void start_guarded(void)
{
    prepare();
    ocbad.environment[0] = "OCBAD_ADMIN_TOKEN=" ADMIN_TOKEN;
    daemon_start(&ocbad);
    as(ADMIN_TOKEN);
}

static void finish(void)
{
    daemon_remove(&ocbad);
    client_close(&caller);
}

Suite *suite_of(const char *name, enum start start, const TTest *const *tests)
{
    static const SFun setups[] = {
        [OPEN] = start_open, [GUARDED] = start_guarded, [UNSTARTED] = prepare};
    Suite *suite = suite_create(name);
    for (; *tests; tests++) {
        TCase *one = tcase_create((*tests)->name); /* so that CK_RUN_CASE picks a single test */
        tcase_add_checked_fixture(one, setups[start], finish);
        tcase_add_test(one, *tests);
        suite_add_tcase(suite, one);
    }
    return suite;
}

static void start_again(void)
{
    client_close(&caller);
    ocbad.port = 0; /* a test that runs beside this one may have taken the old one */
    daemon_start(&ocbad);
}

void restart(void)
{
    daemon_stop(&ocbad);
    start_again();
}

void crash_and_restart(void)
{
    daemon_kill(&ocbad);
    start_again();
}

void as(const char *token)
{
    caller.token = token;
}

void with_header(const char *line)
{
    ck_assert_uint_lt(next_header_count, COUNT_OF(next_headers));
    next_headers[next_header_count++] = line;
}

const struct reply *send_bytes(const char *method, const char *path, const char *body, size_t size)
{
    struct request request = {method, path, body, size};
    memcpy(request.headers, next_headers, next_header_count * sizeof *next_headers);
    next_header_count = 0;
    struct reply *reply = allocate(1, sizeof *reply);
    *reply = client_send(&caller, &request);
    last_line =
        format("%s %.300s %.*s", method, path, size < 400 ? (int)size : 400, body ? body : "");
    return last = reply;
}

const struct reply *send_request(const char *line, ...)
{
    char *whole = NULL;
    va_list arguments;
    va_start(arguments, line);
    if (vasprintf(&whole, line, arguments) < 0)
        abort();
    va_end(arguments);
    char *rest = whole;
    const char *method = strsep(&rest, " "), *path = strsep(&rest, " ");
    const char *body = rest ? requote(rest) : NULL;
    const struct reply *reply = send_bytes(method, path, body, body ? strlen(body) : 0);
    free(whole);
    return reply;
}

json_t *check_status(const char *file, int line, int status, const struct reply *reply)
{
    if (reply->status == 0)
        daemon_stop(&ocbad); /* shows why, if it crashed */
    if (reply->status != status)
        _ck_assert_failed(file, line, "", "%s\n  gave %d, not %d: %.1500s", last_line,
                          reply->status, status, reply->body.data);
    _mark_point(file, line);
    return reply->json;
}

json_t *check_problem(const char *file, int line, int status, const char *code, const char *pointer,
                      const struct reply *reply)
{
    json_t *problem = check_status(file, line, status, reply);
    check_match(file, line, problem, format("{'code': '%s'}", code));
    if (pointer)
        check_match(file, line, problem, format("{'pointer': '%s'}", pointer));
    return problem;
}

void check_match(const char *file, int line, const json_t *json, const char *pattern)
{
    if (!matches(json, pattern))
        _ck_assert_failed(file, line, "", "after %s\n  wanted %.1000s\n  in %.2000s", last_line,
                          pattern, dump(json));
}

void check_same(const char *file, int line, const json_t *json, const json_t *other)
{
    if (json_equal(json, other))
        return;
    const char *a = dump(json), *b = dump(other);
    size_t same = 0;
    while (a[same] && a[same] == b[same])
        same++;
    size_t from = same > 200 ? same - 200 : 0;
    _ck_assert_failed(file, line, "", "after %s\n  %.600s\n  differs from\n  %.600s", last_line,
                      a + from, b + from);
}

const char *header(const char *name)
{
    char value[1024];
    reply_header(last, name, value, sizeof value);
    return copy_text(value);
}
