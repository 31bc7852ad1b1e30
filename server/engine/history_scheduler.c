#include "engine/history_scheduler.h"

#include "engine/reader_pool.h"
#include "study/history.h"

enum { REST_PER_WORK = 3 }; /* so that it takes at most a quarter of a core */

void historian_init(struct historian *historian, struct registry *registry, struct queue *reader,
                    struct queue *writer)
{
    *historian = (struct historian){registry, reader, writer};
    sem_init(&historian->idle, 0, 1);
}

static void store_point(struct job *job, void *context)
{
    (void)context;
    struct historian *historian = CONTAINER_OF(job, struct historian, job);
    struct study *study = registry_open(historian->registry, historian->study.name, clock_now());
    if (!historian->found || !study || study->row.id != historian->study.id)
        return;
    store_put_history(study->store, study->row.id, &historian->point);
    study->row.history_at = historian->point.observed;
    study->changed = true;
}

static void rest(struct job *job, bool committed)
{
    (void)committed;
    struct historian *historian = CONTAINER_OF(job, struct historian, job);
    int64_t now = clock_steady();
    historian->rested_at = now + REST_PER_WORK * (now - historian->started_at);
    sem_post(&historian->idle);
}

static void compute_point(struct job *job, void *context)
{
    struct historian *historian = CONTAINER_OF(job, struct historian, job);
    struct reader *reader = context;
    historian->started_at = clock_steady();
    store_begin_read(reader->store);
    struct study_row row;
    bool exists = store_find_study(reader->store, historian->study.name, &row);
    struct study *study = exists ? study_load(reader->store, &row) : NULL;
    historian->found = reader_finish(reader) && study && row.id == historian->study.id;
    if (historian->found)
        historian->point = history_point(study);
    study_free(study);
    *job = (struct job){.run = store_point, .done = rest};
    queue_push(historian->writer, job);
}

void historian_tick(struct historian *historian, struct moment now)
{
    if (sem_trywait(&historian->idle))
        return;
    struct study *study =
        now.steady >= historian->rested_at ? registry_history_due(historian->registry) : NULL;
    if (!study) {
        sem_post(&historian->idle);
        return;
    }
    study->history_due = false;
    historian->study = study->row;
    historian->job.run = compute_point;
    queue_push(historian->reader, &historian->job);
}

void historian_retire(struct historian *historian)
{
    while (sem_wait(&historian->idle))
        continue;
}
