/* Computes the history points that are too slow for the writer, one at a time: a reader works the
 * point out from committed data, and hands it to the writer to store. */
#ifndef ENGINE_HISTORY_SCHEDULER_H
#define ENGINE_HISTORY_SCHEDULER_H

#include "engine/reader_pool.h"
#include "engine/study_cache.h"
#include "store/history.h"

#include <semaphore.h>

struct history_scheduler {
    struct study_cache *cache;
    struct readers *readers;
    struct queue *writer;
    sem_t idle;

    struct job job;
    int64_t asked_at, started_at, rested_at;
    struct study_row study; /* whose settings are not held */
    struct history_row point;
    bool found;
};

void history_scheduler_init(struct history_scheduler *history_scheduler, struct study_cache *cache,
                            struct readers *readers, struct queue *writer);
/* On the writer's thread, between transactions. */
void history_scheduler_tick(struct history_scheduler *history_scheduler, struct moment now);
/* Waits for the point in hand, and lets no other start. */
void history_scheduler_retire(struct history_scheduler *history_scheduler);

#endif
