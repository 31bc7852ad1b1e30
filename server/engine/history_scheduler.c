#include "engine/history_scheduler.h"

#include "engine/reader_pool.h"
#include "study/history.h"

enum { REST_PER_WORK = 3 }; /* so that it takes at most a quarter of a core */

void history_scheduler_init(struct history_scheduler *history_scheduler, struct study_cache *cache,
                            struct queue *reader, struct queue *writer)
{
    *history_scheduler = (struct history_scheduler){cache, reader, writer};
    sem_init(&history_scheduler->idle, 0, 1);
}

static void store_point(struct job *job, void *context)
{
    (void)context;
    struct history_scheduler *history_scheduler = CONTAINER_OF(job, struct history_scheduler, job);
    struct study *study =
        study_cache_open(history_scheduler->cache, history_scheduler->study.name, clock_now());
    if (!history_scheduler->found || !study || study->row.id != history_scheduler->study.id)
        return;
    store_put_history(study->store, study->row.id, &history_scheduler->point);
    study->row.history_at = history_scheduler->point.observed;
    study->changed = true;
}

static void rest(struct job *job, bool committed)
{
    (void)committed;
    struct history_scheduler *history_scheduler = CONTAINER_OF(job, struct history_scheduler, job);
    int64_t now = clock_steady();
    history_scheduler->rested_at = now + REST_PER_WORK * (now - history_scheduler->started_at);
    sem_post(&history_scheduler->idle);
}

static void compute_point(struct job *job, void *context)
{
    struct history_scheduler *history_scheduler = CONTAINER_OF(job, struct history_scheduler, job);
    struct reader *reader = context;
    history_scheduler->started_at = clock_steady();
    store_begin_read(reader->store);
    struct study_row row;
    bool exists = store_find_study(reader->store, history_scheduler->study.name, &row);
    struct study *study = exists ? study_load(reader->store, &row) : NULL;
    history_scheduler->found =
        reader_finish(reader) && study && row.id == history_scheduler->study.id;
    if (history_scheduler->found)
        history_scheduler->point = history_point(study, clock_now());
    study_free(study);
    *job = (struct job){.run = store_point, .done = rest};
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
    queue_push(history_scheduler->reader, &history_scheduler->job);
}

void history_scheduler_retire(struct history_scheduler *history_scheduler)
{
    while (sem_wait(&history_scheduler->idle))
        continue;
}
