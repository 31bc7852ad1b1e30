/* The writer's loop: a tick or a group of jobs, its commit, and then the upkeep of the files. */
#include "engine/writer.h"

#include "common/base/clock.h"
#include "common/base/log.h"
#include "store/file/upkeep.h"

/* A group stops taking jobs after GROUP_MS, so that its first job is not kept waiting. */
enum { TICK_MS = 100, GROUP_MS = 10 };

static struct job *take_job(struct writer *writer, int wait_ms)
{
    struct job *job = writer->next_up;
    writer->next_up = NULL;
    return job ? job : queue_take(&writer->queue, wait_ms);
}

/* Runs `first` and the jobs that can share its transaction, and links them in order. */
static void run_group(struct writer *writer, struct job *first)
{
    int64_t until = clock_steady() + GROUP_MS;
    for (struct job *job = first; job; job = job->next) {
        job->run(job, writer->context);
        bool more = !job->alone && !store_failed(writer->store) && clock_steady() < until;
        job->next = more ? take_job(writer, 0) : NULL;
        if (job->next && job->next->alone) {
            writer->next_up = job->next;
            job->next = NULL;
        }
    }
}

static void note_failure(struct writer *writer)
{
    enum store_fault fault = store_last_fault(writer->store);
    const char *error = store_last_error(writer->store);
    writer->failures++;
    /* Corruption stops only some writes, and is reported by those who know whose they were. */
    if (fault == FAULT_CORRUPT || fault == writer->outage)
        return;
    writer->outage = fault;
    if (fault == FAULT_MISPLACED)
        LOG_ERROR("database_misplaced", {"error", error},
                  {"advice", "no write is accepted. Move the file back; or run `ocba backup FILE` "
                             "before stopping the daemon, and restore that"});
    else
        LOG_ERROR("storage_failed", {"error", error});
}

static void note_success(struct writer *writer, bool wrote)
{
    if (wrote) {
        writer->commits++;
        writer->wrote_at = clock_steady();
    }
    /* Only a write shows that a disk has room again. */
    if (writer->outage == FAULT_MISPLACED || (writer->outage && wrote)) {
        LOG_INFO("storage_recovered", {"failed_commits", .number = writer->failures});
        writer->outage = FAULT_NONE;
    }
}

bool writer_commit(struct writer *writer)
{
    writer->before_commit(writer->context);
    bool wrote = store_has_writes(writer->store);
    store_verify_files(writer->store);
    bool committed = store_finish(writer->store);
    writer->after_commit(writer->context, committed);
    if (committed)
        note_success(writer, wrote);
    else
        note_failure(writer);
    return committed;
}

void writer_probe(struct writer *writer)
{
    enum { PROOF_LASTS_MS = 1000 };
    if (writer->outage || clock_steady() - writer->wrote_at >= PROOF_LASTS_MS)
        store_probe(writer->store);
}

static void tick(struct writer *writer)
{
    /* While the file is misplaced, the commit only looks whether it is back. */
    if (writer->outage != FAULT_MISPLACED)
        writer->tick(writer->context);
    writer_commit(writer);
}

static void write_group(struct writer *writer, struct job *job)
{
    run_group(writer, job);
    bool committed = writer_commit(writer);
    for (struct job *next; job; job = next) {
        next = job->next;
        job->done(job, committed);
    }
}

static void *write_until_closed(void *argument)
{
    struct writer *writer = argument;
    int64_t next_tick = 0;
    for (;;) {
        if (clock_steady() >= next_tick) {
            tick(writer);
            next_tick = clock_steady() + TICK_MS;
        }
        store_tend_files(writer->store);
        struct job *job = take_job(writer, (int)(next_tick - clock_steady()));
        if (job)
            write_group(writer, job);
        else if (queue_finished(&writer->queue))
            return NULL;
    }
}

void writer_start(struct writer *writer)
{
    queue_init(&writer->queue, -1);
    /* So that no reader sees the file before the first tick has brought it up to date. */
    tick(writer);
    thread_start(&writer->thread, "writer", write_until_closed, writer);
}

void writer_stop(struct writer *writer)
{
    queue_close(&writer->queue);
    pthread_join(writer->thread, NULL);
    queue_destroy(&writer->queue);
}
