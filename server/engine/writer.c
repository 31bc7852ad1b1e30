#include "engine/writer.h"

#include "common/base/clock.h"
#include "common/base/log.h"

/* A group stops taking jobs after GROUP_MS, so that its first job is not kept waiting. */
enum { TICK_MS = 100, GROUP_MS = 10 };

/* Returns the jobs that it ran, linked in order. */
static struct job *run_group(struct writer *writer, struct job *first)
{
    int64_t until = clock_steady() + GROUP_MS;
    for (struct job *job = first; job; job = job->next) {
        job->run(job, writer->context);
        bool more = !store_failed(writer->store) && clock_steady() < until;
        job->next = more ? queue_take(&writer->queue, 0) : NULL;
    }
    return first;
}

static bool commit(struct writer *writer)
{
    writer->before_commit(writer->context);
    bool wrote = store_has_writes(writer->store);
    bool committed = store_finish(writer->store);
    writer->after_commit(writer->context, committed);
    if (committed && !wrote)
        return true;
    atomic_fetch_add(committed ? &writer->commits : &writer->failures, 1);
    if (!committed && !writer->failing)
        LOG_ERROR("storage_failed", {"error", store_last_error(writer->store)});
    if (committed && writer->failing)
        LOG_INFO("storage_recovered", {"failed_commits", .number = writer->failures});
    writer->failing = !committed;
    return committed;
}

static void *write_until_closed(void *argument)
{
    struct writer *writer = argument;
    int64_t next_tick = 0;
    for (;;) {
        if (clock_steady() >= next_tick) {
            writer->tick(writer->context);
            commit(writer);
            next_tick = clock_steady() + TICK_MS;
        }
        struct job *job = queue_take(&writer->queue, (int)(next_tick - clock_steady()));
        if (!job && queue_finished(&writer->queue))
            return NULL;
        if (!job)
            continue;
        job = run_group(writer, job);
        bool committed = commit(writer);
        for (struct job *next; job; job = next) {
            next = job->next;
            job->done(job, committed);
        }
    }
}

void writer_start(struct writer *writer)
{
    queue_init(&writer->queue, -1);
    /* So that no reader sees the file before the first tick has brought it up to date. */
    writer->tick(writer->context);
    commit(writer);
    thread_start(&writer->thread, "writer", write_until_closed, writer);
}

void writer_stop(struct writer *writer)
{
    queue_close(&writer->queue);
    pthread_join(writer->thread, NULL);
    queue_destroy(&writer->queue);
}
