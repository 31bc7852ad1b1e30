/* One job, which goes from the writer to a reader and back, and then rests. */
#include "engine/history_scheduler.h"

#include "engine/damage.h"
#include "study/history.h"
#include "study/size.h"

enum { REST_PER_WORK = 3 }; /* so that it takes at most a quarter of a core */

void history_scheduler_init(struct history_scheduler *history_scheduler, struct study_cache *cache,
                            struct readers *readers, struct queue *writer)
{
    *history_scheduler = (struct history_scheduler){cache, readers, writer};
    sem_init(&history_scheduler->idle, 0, 1);
}

static void store_point(struct job *job, void *context)
{
    (void)context;
    struct history_scheduler *history_scheduler = CONTAINER_OF(job, struct history_scheduler, job);
    const char *name = history_scheduler->study.name;
    /* Only a failed commit drops a huge study so soon, and a point is not worth loading it for. */
    if (study_is_huge(&history_scheduler->study) &&
        !study_cache_has(history_scheduler->cache, name))
        return;
    struct study *study = study_cache_open(history_scheduler->cache, name, clock_now());
    if (!history_scheduler->found || !study || study->row.id != history_scheduler->study.id)
        return;
    store_put_history(study->store, study->row.id, &history_scheduler->point);
    study->row.history_at = history_scheduler->point.observed;
    /* A change would cost a huge study's viewers a new report. The mark is saved with the next. */
    if (!study_is_huge(&study->row))
        study->changed = true;
    damage_report_if_any(study->store, study->row.name);
}

static void rest(struct job *job, bool committed)
{
    (void)committed;
    struct history_scheduler *history_scheduler = CONTAINER_OF(job, struct history_scheduler, job);
    int64_t now = clock_steady();
    history_scheduler->rested_at = now + REST_PER_WORK * (now - history_scheduler->started_at);
    sem_post(&history_scheduler->idle);
}

/* There is no memory for a third copy of a huge study, so its point comes from the report that
 * its viewers share. */
static bool find_point(struct history_scheduler *history_scheduler, struct reader *reader,
                       const struct study_row *row)
{
    struct report *own = NULL;
    const struct report *report;
    if (reader->pool == POOL_SLOW)
        report = reader_report(reader, row, (struct freshness){history_scheduler->asked_at, true});
    else
        report = own = report_new_brief(reader->store, row);
    bool found = report != NULL;
    if (found)
        history_scheduler->point = history_point(report->study, &report->verdict, clock_now());
    report_free(own);
    return found;
}

static void compute_point(struct job *job, void *context)
{
    struct history_scheduler *history_scheduler = CONTAINER_OF(job, struct history_scheduler, job);
    struct reader *reader = context;
    history_scheduler->started_at = clock_steady();
    reader->study = history_scheduler->study.name;
    store_begin_read(reader->store);
    struct study_row row;
    bool exists = store_find_study(reader->store, history_scheduler->study.name, &row);
    history_scheduler->found = exists && row.id == history_scheduler->study.id &&
                               find_point(history_scheduler, reader, &row);
    if (!reader_finish(reader))
        history_scheduler->found = false;
    *job = (struct job){.run = store_point, .done = rest, .alone = damage_is_in(reader->study)};
    queue_push(history_scheduler->writer, job);
}

void history_scheduler_tick(struct history_scheduler *history_scheduler, struct moment now)
{
    if (sem_trywait(&history_scheduler->idle))
        return;
    struct study *study = now.steady >= history_scheduler->rested_at
                              ? study_cache_history_due(history_scheduler->cache)
                              : NULL;
    if (!study) {
        sem_post(&history_scheduler->idle);
        return;
    }
    study->history_due = false;
    history_scheduler->study = study->row;
    history_scheduler->job.run = compute_point;
    history_scheduler->asked_at = now.steady;
    enum pool pool = study_is_huge(&study->row) ? POOL_SLOW : POOL_CHORES;
    queue_push(&history_scheduler->readers->queues[pool], &history_scheduler->job);
}

void history_scheduler_retire(struct history_scheduler *history_scheduler)
{
    while (sem_wait(&history_scheduler->idle))
        continue;
}
