/* The readers' threads, and the report that each keeps. */
#include "engine/reader_pool.h"

#include "common/base/intern.h"
#include "common/base/memory.h"
#include "engine/damage.h"
#include "log/log.h"
#include "store/audit.h"
#include "study/size.h"

enum { KEEP_REPORT_MS = 5000 };

static void drop_report(struct reader *reader)
{
    if (reader->report)
        settings_let_go(&reader->report->study->row.settings);
    report_free(reader->report);
    reader->report = NULL;
}

/* While runs are out, a report also depends on how long they have taken so far. */
static bool has_aged(const struct reader *reader, int64_t asked_at)
{
    enum { LEAST_LIFE_MS = 500, LIFE_PER_WORK = 10 };
    int64_t life =
        LEAST_LIFE_MS + LIFE_PER_WORK * (reader->report_ended_at - reader->report_began_at);
    return reader->report->study->row.pending && asked_at - reader->report_ended_at > life;
}

static bool is_in_full_flow(const struct study_row *row)
{
    return study_is_huge(row) && row->state == STUDY_RUNNING && row->pending;
}

static bool kept_report_serves(const struct reader *reader, const struct study_row *row,
                               struct freshness freshness)
{
    const struct study_row *kept = reader->report ? &reader->report->study->row : NULL;
    if (!kept || kept->id != row->id)
        return false;
    if (kept->version == row->version)
        return !has_aged(reader, freshness.asked_at);
    if (reader->report_began_at > freshness.asked_at)
        return true;
    return freshness.may_join && reader->report_ended_at >= freshness.asked_at &&
           is_in_full_flow(kept) && is_in_full_flow(row);
}

struct report *reader_report(struct reader *reader, const struct study_row *row,
                             struct freshness freshness)
{
    if (kept_report_serves(reader, row, freshness)) {
        /* A token has an entry in the trail, but makes no new version of the study. */
        if (reader->report->study->row.version == row->version)
            reader->report->audit_entries = store_count_audit(reader->store, row->id);
        return reader->report;
    }
    drop_report(reader);
    reader->report = report_new(reader->store, row, clock_now().wall);
    if (reader->report)
        settings_hold(&reader->report->study->row.settings);
    reader->report_began_at = reader->job_began_at; /* no later than its view of the file */
    reader->report_ended_at = clock_steady();
    return reader->report;
}

bool reader_finish(struct reader *reader)
{
    if (store_finish(reader->store))
        return true;
    if (store_last_fault(reader->store) == FAULT_CORRUPT)
        damage_report(reader->store, reader->study);
    else
        LOG_ERROR("read_failed", {"error", store_last_error(reader->store)});
    drop_report(reader);
    return false;
}

static void *read_until_closed(void *argument)
{
    struct reader *reader = argument;
    for (;;) {
        struct job *job = queue_take(reader->queue, KEEP_REPORT_MS);
        if (job) {
            reader->job_began_at = clock_steady();
            reader->study = NULL;
            intern_begin_job();
            job->run(job, reader);
            intern_end_job();
        } else if (reader->report) {
            drop_report(reader);
            return_free_memory();
        } else if (queue_finished(reader->queue)) {
            return NULL;
        }
    }
}

static void close_stores(struct readers *readers)
{
    for (size_t i = 0; i < COUNT_OF(readers->threads); i++)
        store_close(readers->threads[i].store);
}

bool readers_start(struct readers *readers, const struct store *writer, struct buffer *why)
{
    for (size_t i = 0; i < COUNT_OF(readers->threads); i++) {
        struct reader *reader = &readers->threads[i];
        reader->pool = i % POOL_COUNT; /* so the last thread is the quick pool's second */
        reader->queue = &readers->queues[reader->pool];
        reader->store = store_open_reader(writer, why);
        if (!reader->store) {
            close_stores(readers);
            return false;
        }
    }
    for (size_t pool = 0; pool < POOL_COUNT; pool++)
        queue_init(&readers->queues[pool], -1);
    for (size_t i = 0; i < COUNT_OF(readers->threads); i++)
        thread_start(&readers->threads[i].thread, "reader", read_until_closed,
                     &readers->threads[i]);
    return true;
}

void readers_stop(struct readers *readers)
{
    /* In turn, because a job in the quick pool may yet move to a later one. */
    for (size_t pool = 0; pool < POOL_COUNT; pool++) {
        queue_close(&readers->queues[pool]);
        for (size_t i = pool; i < COUNT_OF(readers->threads); i += POOL_COUNT)
            pthread_join(readers->threads[i].thread, NULL);
    }
    close_stores(readers);
}
