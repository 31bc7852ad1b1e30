/* The writer's loop: a tick or a group of jobs, its commit, and then the upkeep of the files. */
#include "engine/writer.h"

#include "common/base/clock.h"
#include "common/base/intern.h"
#include "log/log.h"
#include "store/file/upkeep.h"

/* A group stops taking jobs after GROUP_MS, so that its first job is not kept waiting. */
enum { TICK_MS = 100, GROUP_MS = 10 };
/* For SHARING_MS after a light job, heavy groups are shorter and leave pauses. */
enum { SHARING_MS = 200, SHARED_GROUP_MS = 2 };

/* Waits that long for any job. NULL if none comes, or if only heavy ones do, which are put aside.
 */
static struct job *take_light_job(struct writer *writer, int wait_ms)
{
    struct job *job = writer->next_up;
    writer->next_up = NULL;
    if (job)
        return job;
    job = queue_take(&writer->queue, wait_ms);
    while (job && !job->alone && job->is_heavy && job->is_heavy(job, writer->context)) {
        queue_push(&writer->heavy, job);
        writer->heavy_count++;
        job = queue_take(&writer->queue, 0);
    }
    return job;
}

static struct job *next_light_job(struct writer *writer)
{
    struct job *job = take_light_job(writer, 0);
    if (!job || !job->alone)
        return job;
    writer->next_up = job;
    return NULL;
}

static struct job *next_heavy_job(struct writer *writer)
{
    if (!writer->heavy_count)
        return NULL;
    writer->heavy_count--;
    return queue_take(&writer->heavy, 0);
}

/* Runs `first` and the jobs that can share its transaction, and links them in order. */
static void run_group(struct writer *writer, struct job *first,
                      struct job *(*next_job)(struct writer *), int most_ms)
{
    int64_t until = clock_steady() + most_ms;
    for (struct job *job = first; job; job = job->next) {
        job->run(job, writer->context);
        bool more = !job->alone && !store_failed(writer->store) && clock_steady() < until;
        job->next = more ? next_job(writer) : NULL;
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
    intern_begin_job();
    /* While the file is misplaced, the commit only looks whether it is back. */
    if (writer->outage != FAULT_MISPLACED)
        writer->tick(writer->context);
    writer_commit(writer);
    intern_end_job();
}

static void write_group(struct writer *writer, struct job *first,
                        struct job *(*next_job)(struct writer *), int most_ms)
{
    intern_begin_job();
    run_group(writer, first, next_job, most_ms);
    bool committed = writer_commit(writer);
    for (struct job *job = first, *next; job; job = next) {
        next = job->next;
        job->done(job, committed);
    }
    intern_end_job();
}

static void take_heavy_turn(struct writer *writer)
{
    int64_t start = clock_steady();
    bool sharing = start - writer->light_at < SHARING_MS;
    struct job *first = next_heavy_job(writer);
    write_group(writer, first, next_heavy_job, sharing ? SHARED_GROUP_MS : GROUP_MS);
    if (sharing)
        store_shorten_log_early(writer->store);
    int64_t end = clock_steady();
    writer->heavy_due_at = sharing ? end + (end - start) / 2 : end;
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
        int64_t wake_at = writer->heavy_count && writer->heavy_due_at < next_tick
                              ? writer->heavy_due_at
                              : next_tick;
        struct job *job =
            take_light_job(writer, (int)(wake_at > clock_steady() ? wake_at - clock_steady() : 0));
        if (job) {
            writer->light_at = clock_steady();
            write_group(writer, job, next_light_job, GROUP_MS);
        }
        if (writer->heavy_count && clock_steady() >= writer->heavy_due_at)
            take_heavy_turn(writer);
        else if (!job && !writer->heavy_count && queue_finished(&writer->queue))
            return NULL;
    }
}

void writer_start(struct writer *writer)
{
    queue_init(&writer->queue, -1);
    queue_init(&writer->heavy, -1);
    /* So that no reader sees the file before the first tick has brought it up to date. */
    tick(writer);
    thread_start(&writer->thread, "writer", write_until_closed, writer);
}

void writer_stop(struct writer *writer)
{
    queue_close(&writer->queue);
    pthread_join(writer->thread, NULL);
    queue_destroy(&writer->queue);
    queue_destroy(&writer->heavy);
}
