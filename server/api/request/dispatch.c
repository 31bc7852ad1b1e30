/* front -> [upload pool] -> writer -> [reader, for a status] -> [writer, to store it] -> front
 * A call to a large study that is not loaded comes to the writer twice: see study_loader.h.
 * front -> [upload pool] -> reader -> [a slower reader] -> front */
#include "api/request/dispatch.h"

#include "api/request/access.h"
#include "api/request/body.h"
#include "api/request/idempotency.h"
#include "api/request/memory_limit.h"
#include "api/request/query.h"
#include "api/routes/handlers.h"
#include "api/service.h"
#include "common/base/memory.h"
#include "engine/damage.h"
#include "log/log.h"

#include <stdlib.h>

/* A body within both is parsed on the front thread. */
enum { SMALL_BODY = 64 << 10, SMALL_WEIGHT = 5000, BYTES_A_VALUE = 130 };

static struct call *call_of(struct job *job)
{
    return CONTAINER_OF(job, struct call, job);
}

static void send_to(struct queue *queue, struct call *call, void (*run)(struct job *, void *))
{
    call->job.run = run;
    queue_push(queue, &call->job);
}

static void drop_input(struct call *call)
{
    json_decref(call->json);
    if (call->parsed)
        call->free_parsed(call->parsed);
    call->json = call->parsed = NULL;
    call->request.study = NULL; /* it may have been the body's */
    buffer_free(&call->request.body);
}

static void deliver(struct job *job, void *service)
{
    (void)service;
    drop_input(call_of(job));
    call_of(job)->finished(call_of(job));
}

static void finish(struct call *call)
{
    if (call->upload_done)
        sem_post(call->upload_done);
    else
        send_to(&call->service->front, call, deliver);
}

static void complete_reply(struct job *job, void *context)
{
    struct engine *engine = context;
    call_of(job)->store = engine->writer.store;
    idempotency_complete(call_of(job));
}

/* The write itself is on disk already, so this reply stands either way. */
static void reply_completed(struct job *job, bool committed)
{
    (void)committed;
    finish(call_of(job));
}

static void run_on_reader(struct job *job, void *context)
{
    struct call *call = call_of(job);
    struct engine *engine = &call->service->engine;
    call->reader = context;
    call->store = call->reader->store;
    call->now = clock_now();
    call->moves = false;
    call->row = call->request.study ? &call->found : NULL;
    call->reader->study = call->request.study;
    store_begin_read(call->store);
    if (call->row && !store_find_study(call->store, call->request.study, &call->found))
        refuse_unknown_study(call);
    else
        (call->sends_status ? get_status : call->endpoint->handle)(call);
    if (!reader_finish(call->reader))
        refuse_storage(call, call->store);

    bool refused = call->reply.problem.code;
    job->done = reply_completed;
    if (call->moves && !refused)
        send_to(&engine->readers.queues[call->pool], call, run_on_reader);
    else if (call->sends_status && call->request.idempotency_key && !refused)
        send_to(&engine->writer.queue, call, complete_reply);
    else
        finish(call);
}

static void send_to_reader(struct call *call)
{
    call->asked_at = clock_steady();
    send_to(&call->service->engine.readers.queues[POOL_QUICK], call, run_on_reader);
}

/* If loads keep failing, the writer tries for itself, and so learns the cause. */
static bool must_await_study(struct call *call, struct engine *engine)
{
    enum { MOST_LOADS = 3 };
    return call->loads_awaited < MOST_LOADS &&
           study_loader_is_needed(&engine->loader, call->request.study);
}

static void run_on_writer(struct job *job, void *context)
{
    struct call *call = call_of(job);
    struct engine *engine = context;
    call->store = engine->writer.store;
    call->now = clock_now();
    if (idempotency_replay(call))
        return;
    if (call->request.study && !call->endpoint->takes_archive) {
        call->awaits_study = must_await_study(call, engine);
        if (call->awaits_study)
            return;
        call->study = study_cache_open(engine->cache, call->request.study, call->now);
        if (!call->study) {
            refuse_unknown_study(call);
            return;
        }
        call->row = &call->study->row;
    }
    if (call->study && call->row->locked && !(call->endpoint->roles & WHILE_LOCKED))
        refuse(call, STUDY_LOCKED, NULL,
               "This study is locked, so nothing in it can change. An analyst can unlock it, with "
               "a reason.");
    else
        call->endpoint->handle(call);
    idempotency_record(call);
}

static void log_write(const struct call *call)
{
    struct buffer actor = {0};
    access_name_actor(call, &actor);
    const char *study = call->request.study ? call->request.study : "*";
    const struct token_row *token = call->event_token;
    if (token)
        LOG_INFO(call->event, {"study", study}, {"actor", actor.data},
                 {"token", .number = token->id}, {"role", role_names[token->role]},
                 {"label", token->label});
    else
        LOG_INFO(call->event, {"study", study}, {"actor", actor.data});
    buffer_free(&actor);
}

/* The corruption that failed its group may be in another job's study. Nothing of the call was
 * stored, so it runs again from the start, in a transaction of its own. */
static void run_again_alone(struct call *call)
{
    problem_free(&call->reply.problem);
    buffer_free(&call->reply.body);
    call->reply = (struct reply){.status = 200};
    free(call->event_token);
    call->event_token = NULL;
    call->event = NULL;
    call->row = NULL;
    call->sends_status = call->adds_study = call->holds_secret = false;
    call->request.study = call->study_in_path;
    call->job.alone = true;
    send_to(&call->service->engine.writer.queue, call, run_on_writer);
}

/* A refusal waits for the commit too: it may rest on what an earlier job of the group wrote. */
static void written(struct job *job, bool committed)
{
    struct call *call = call_of(job);
    struct engine *engine = &call->service->engine;
    call->study = NULL;
    if (call->awaits_study) {
        call->awaits_study = false;
        call->loads_awaited++;
        study_loader_load(&engine->loader, call->request.study, job);
        return;
    }
    bool met_corruption = !committed && store_last_fault(engine->writer.store) == FAULT_CORRUPT;
    if (met_corruption && !job->alone) {
        run_again_alone(call);
        return;
    }
    if (met_corruption)
        damage_report(engine->writer.store, call->study_in_path);
    if (!committed)
        refuse_storage(call, engine->writer.store);
    bool refused = call->reply.problem.code;
    if (call->sends_status && !call->request.study) /* a new study is named in the body */
        call->request.study = json_string_value(json_object_get(call->json, "name"));
    if (call->adds_study && !refused)
        damage_forget(call->request.study);
    if (call->event && !refused)
        log_write(call);
    if (call->sends_status && !refused)
        send_to_reader(call);
    else
        finish(call);
}

static bool parse(struct call *call)
{
    if (!idempotency_prepare(call))
        return false;
    if (call->endpoint->parse)
        return call->endpoint->parse(call);
    return !call->request.has_body || body_parse(call);
}

static bool is_of_large_study(struct job *job, void *context)
{
    const struct engine *engine = context;
    const char *study = call_of(job)->request.study;
    return study && study_cache_has_large(engine->cache, study);
}

static void send_to_handler(struct call *call)
{
    struct engine *engine = &call->service->engine;
    call->job.done = written;
    call->job.is_heavy = is_of_large_study;
    /* A handler may use up what was parsed for it, so such a call could not be run again. */
    call->job.alone = call->parsed || damage_is_in(call->request.study);
    if (call->endpoint->thread == ON_WRITER)
        send_to(&engine->writer.queue, call, run_on_writer);
    else
        send_to_reader(call);
}

/* Stays with the call to its end, so that only one large body is ever held in parsed form. */
static void upload(struct job *job, void *reader)
{
    struct call *call = call_of(job);
    call->reader = reader;
    call->reader->study = call->request.study;
    sem_t done;
    sem_init(&done, 0, 0);
    call->upload_done = &done;
    if (parse(call) && call->endpoint->prepare)
        call->endpoint->prepare(call);
    if (!call->reply.problem.code) {
        send_to_handler(call);
        while (sem_wait(&done))
            continue;
    }
    call->upload_done = NULL;
    sem_destroy(&done);
    bool large = call->request.body.length > 4 * SMALL_BODY;
    drop_input(call);
    finish(call);
    if (large)
        return_free_memory();
}

bool dispatch(struct call *call)
{
    const struct buffer *body = &call->request.body;
    call->reply.status = 200;
    if (!body_is_not_a_table(call) || !query_check(call))
        return true;
    if (call->endpoint->thread == ON_FRONT) {
        call->endpoint->handle(call);
        return true;
    }
    size_t weight = body->length > SMALL_BODY ? SIZE_MAX : body_weight(body->data, body->length);
    if (call->endpoint->parse || call->endpoint->prepare || weight > SMALL_WEIGHT) {
        send_to(&call->service->engine.readers.queues[POOL_UPLOAD], call, upload);
        return false;
    }
    if (!call_hold_bytes(call, weight * BYTES_A_VALUE) || !parse(call)) {
        drop_input(call);
        return true;
    }
    send_to_handler(call);
    return false;
}
