/* The input is up to twelve lines of `METHOD TARGET BODY`. They go through the real route table,
 * handlers, threads and database. A body that starts with a quote is CSV, and a PUT of an archive
 * sends the last one that was fetched. No fuzzer could guess that archive's state or a subject's
 * code, so $STATE and $CODE stand for the latest of each.
 *
 * Starting a daemon costs more than most inputs do, so one serves every input, and its
 * database is emptied in between. A study of FIXTURES is made when a line first names it. */
#include "api/request/access.h"
#include "api/request/dispatch.h"
#include "api/request/memory_limit.h"
#include "api/service.h"
#include "common/archive/archive_file.h"
#include "common/base/memory.h"
#include "http/routes.h"
#include "store/file/check.h"
#include "store/whole_study/tables.h"

#include <assert.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MOST_LINES = 12, MOST_DESIGNS = 50, MOST_TABLES = 64 };
static const char TOKEN[] = "an-admin-token-for-fuzzing";

static const struct fixture {
    const char *study, *lines;
} FIXTURES[] = {
    {"s",
     "POST /v1/studies {\"name\":\"s\",\"goal\":\"max\",\"budget\":50,\"designs\":2,\"seed\":1}\n"
     "POST /v1/studies/s/next {\"count\":6}\n"
     "POST /v1/studies/s/observations {\"observations\":[{\"lease\":1,\"value\":1},{\"lease\":2,"
     "\"value\":2},{\"design\":\"1\",\"n\":3,\"mean\":1,\"variance\":2},{\"design\":\"2\",\"n\":2,"
     "\"mean\":2,\"variance\":0}]}"},
    {"t", "POST /v1/studies {\"name\":\"t\",\"goal\":\"min\",\"budget\":9,\"designs\":3,"
          "\"kind\":\"trial\",\"blinded\":true}\n"
          "POST /v1/studies/t/subjects {\"subject\":\"7\"}"},
};

/* What the lines of one input share. */
struct visit {
    bool has_fixture[COUNT_OF(FIXTURES)];
    int archive; /* the last one fetched, if above 0 */
    char state[DIGEST_SIZE], code[MAX_NAME + 1];
    bool wrote;
};

static struct service service;
static char database[64];

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void serve_until(const bool *done)
{
    while (!*done) {
        poll(&(struct pollfd){service.front.wake_fd, POLLIN}, 1, -1);
        service_run_front(&service);
    }
}

struct awaited_call {
    struct call call;
    bool done;
};

static void note_finished(struct call *call)
{
    CONTAINER_OF(call, struct awaited_call, call)->done = true;
}

static void note_woken(struct stream *stream)
{
    *(bool *)stream->waiter = true;
}

static void read_to_end(struct stream *stream)
{
    char block[4096];
    bool woken;
    stream->wake = note_woken;
    stream->waiter = &woken;
    for (ssize_t count = 0; count != STREAM_END;) {
        woken = false;
        count = stream->read(stream, block, sizeof block);
        assert(count != STREAM_BROKEN);
        if (count == STREAM_WAIT)
            serve_until(&woken);
    }
    stream->waiter = NULL;
}

/* Whatever the request, the store has had no cause to fail, and the reply is whole. */
static void check_reply(struct reply *reply)
{
    assert(reply->problem.code != STORAGE_UNAVAILABLE && reply->problem.code != STORAGE_CORRUPT);
    if (reply->problem.code) {
        buffer_free(&reply->body);
        problem_write(&reply->body, &reply->problem);
    } else if (reply->stream && !reply->stream->is_live) {
        read_to_end(reply->stream);
        return;
    } else if (reply->type || reply->status == 204) {
        return;
    }
    json_t *json = json_loadb(reply->body.data, reply->body.length, JSON_REJECT_DUPLICATES, NULL);
    assert(json_is_object(json));
    json_decref(json);
}

static void keep_archive(struct visit *visit, int archive)
{
    if (visit->archive > 0)
        close(visit->archive);
    visit->archive = dup(archive);
    struct archive_label label;
    struct buffer why = {0};
    bool is_whole = archive_file_read(archive, &label, -1, &why);
    assert(is_whole);
    memcpy(visit->state, label.state, sizeof visit->state);
}

static void keep_code(struct visit *visit, const struct buffer *reply)
{
    static const char KEY[] = "\"code\":\"";
    const char *found = reply->length ? memmem(reply->data, reply->length, KEY, strlen(KEY)) : NULL;
    if (!found)
        return;
    const char *code = found + strlen(KEY);
    snprintf(visit->code, sizeof visit->code, "%.*s", (int)strcspn(code, "\""), code);
}

static void run_call(struct visit *visit, struct awaited_call *awaited)
{
    struct call *call = &awaited->call;
    if (call->endpoint->takes_archive)
        call->request.file = dup(visit->archive);
    if (access_check(call) && !dispatch(call))
        serve_until(&awaited->done);
    struct reply *reply = &call->reply;
    check_reply(reply);
    if (call->endpoint->takes_archive && reply->problem.code)
        assert(!strstr(reply->body.data, "cannot be used"));
    if (reply->problem.code)
        return;
    if (call->endpoint->thread == ON_WRITER)
        visit->wrote = true;
    if (!reply->type)
        keep_code(visit, &reply->body);
    else if (!strcmp(reply->type, ARCHIVE_MEDIA_TYPE))
        keep_archive(visit, reply->fd);
}

/* Many designs would use up the time, and reach no code that `make races` does not. */
static bool asks_for_many_designs(const char *body)
{
    json_t *json = strstr(body, "designs") ? json_loads(body, 0, NULL) : NULL;
    bool many = json_number_value(json_object_get(json, "designs")) > MOST_DESIGNS;
    json_decref(json);
    return many;
}

static void run_lines(struct visit *visit, const void *bytes, size_t size);

static void make_fixture(struct visit *visit, const char *study)
{
    for (size_t i = 0; study && i < COUNT_OF(FIXTURES); i++) {
        if (!visit->has_fixture[i] && !strcmp(study, FIXTURES[i].study)) {
            visit->has_fixture[i] = true;
            run_lines(visit, FIXTURES[i].lines, strlen(FIXTURES[i].lines));
        }
    }
}

static void run_line(struct visit *visit, char *line)
{
    char *method = strsep(&line, " "), *path = strsep(&line, " ");
    const char *body = line ? line : "";
    struct awaited_call awaited = {{.service = &service, .finished = note_finished}};
    struct call *call = &awaited.call;
    struct target target;
    struct buffer allowed = {0};
    const struct route *route =
        path && !target_parse(path, &target, &call->request)
            ? route_find(method, &target, *body == '"', &call->request, &allowed)
            : NULL;
    if (route && !asks_for_many_designs(body) &&
        (visit->archive > 0 || !route->endpoint.takes_archive)) {
        make_fixture(visit, call->request.study);
        call->endpoint = &route->endpoint;
        call->study_in_path = call->request.study;
        call->request.target = path;
        call->request.bearer = TOKEN;
        call->request.has_body = *route->method == 'P';
        if (!route->endpoint.takes_archive)
            buffer_text(&call->request.body, body);
        run_call(visit, &awaited);
    }
    call_clear(call);
    buffer_free(&allowed);
}

/* The line with `text` in place of the first `word` in it. The caller frees it. */
static char *filled_in(const char *line, const char *word, const char *text)
{
    const char *found = strstr(line, word);
    if (!found)
        return copy_text(line);
    struct buffer filled = {0};
    buffer_printf(&filled, "%.*s%s%s", (int)(found - line), line, text, found + strlen(word));
    return buffer_take(&filled);
}

static void run_lines(struct visit *visit, const void *bytes, size_t size)
{
    char *text = memcpy(allocate(size + 1, 1), bytes, size), *rest = text;
    for (int i = 0; rest && i < MOST_LINES; i++) {
        char *with_state = filled_in(strsep(&rest, "\n"), "$STATE", visit->state);
        char *line = filled_in(with_state, "$CODE", visit->code);
        run_line(visit, line);
        free(line);
        free(with_state);
    }
    free(text);
}

/* Statements are kept by the address of their text, so these are made once. */
static char *deletions[MOST_TABLES];

static void list_deletions(struct store *store)
{
    char **tables = study_tables(store);
    for (size_t i = 0; tables[i]; i++) {
        assert(i + 1 < MOST_TABLES);
        struct buffer sql = {0};
        buffer_printf(&sql, "DELETE FROM %s", tables[i]);
        deletions[i] = buffer_take(&sql);
    }
    study_tables_free(tables);
}

/* On the writer. Ids of studies go on rising, since the readers know their kept reports by them. */
static void empty_database(struct job *job, void *context)
{
    (void)job;
    struct engine *engine = context;
    struct store *store = engine->writer.store;
    struct study_row row = {0};
    while (store_next_study(store, row.name, &row))
        study_cache_open(engine->cache, row.name, clock_now());
    study_cache_end_transaction(engine->cache, false); /* which forgets those studies */
    sql_write(store, "DELETE FROM studies", NULL);
    for (char **deletion = deletions; *deletion; deletion++)
        sql_write(store, *deletion, NULL);
    sql_write(store, "DELETE FROM lease_floors", NULL);
    sql_write(store, "DELETE FROM sqlite_sequence WHERE name = 'tokens'", NULL);
}

static sem_t emptied;

static void note_emptied(struct job *job, bool committed)
{
    (void)job;
    assert(committed);
    sem_post(&emptied);
}

/* No requests may leave a database that `ocbad --check` would refuse. */
static void check_and_empty_database(void)
{
    struct check check;
    if (!store_check(service.front_store, &check)) {
        printf("%s", check.faults.data);
        fflush(stdout);
        abort();
    }
    struct job job = {.run = empty_database, .done = note_emptied, .alone = true};
    queue_push(&service.engine.writer.queue, &job);
    while (sem_wait(&emptied))
        continue;
}

static void stop_service(void)
{
    service_stop(&service);
    unlink(database);
    snprintf(database + strlen(database), sizeof ".lock", ".lock");
    unlink(database);
}

static void start_service(void)
{
    snprintf(database, sizeof database, "/dev/shm/ocbad-fuzz-%d.db", (int)getpid());
    struct buffer why = {0};
    bool started = sodium_init() >= 0 && service_start(&service, database, TOKEN, &why);
    assert(started);
    list_deletions(service.front_store);
    sem_init(&emptied, 0, 0);
    atexit(stop_service);
}

/* Sampling a correlated posterior, or making a new database, takes as long as a hundred other
 * inputs. So most inputs that would are passed over, though never in replaying a small corpus. */
static bool is_passed_over(const uint8_t *data, size_t size)
{
    enum { FIRST_FREE = 20, ONE_IN = 100 };
    static const char *const SLOW_WORDS[] = {"correlated_prior", "/archive", "/backup"};
    static size_t slow_inputs;
    for (size_t i = 0; i < COUNT_OF(SLOW_WORDS); i++)
        if (memmem(data, size, SLOW_WORDS[i], strlen(SLOW_WORDS[i])))
            return ++slow_inputs > FIRST_FREE && slow_inputs % ONE_IN != 0;
    return false;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (is_passed_over(data, size))
        return 0;
    if (!*database)
        start_service();
    struct visit visit = {0};
    run_lines(&visit, data, size);
    if (visit.archive > 0)
        close(visit.archive);
    if (visit.wrote)
        check_and_empty_database();
    return 0;
}
