/* Threads that read committed data, each on a connection of its own, so that no read holds up the
 * writer. Slow work has its own pools, so that it does not hold up quick reads either. */
#ifndef ENGINE_READER_POOL_H
#define ENGINE_READER_POOL_H

#include "engine/queue.h"
#include "study/report/report.h"

enum pool {
    POOL_QUICK,
    POOL_SLOW,
    POOL_UPLOAD, /* takes large bodies one at a time, which bounds their memory */
    POOL_CHORES, /* backups and history */
    POOL_LOADS,  /* large studies, for the writer */
    POOL_COUNT,
};

/* The context of a pool's jobs. */
struct reader {
    struct store *store;
    enum pool pool;
    const char *study; /* which the job sets if it reads one, so that corruption is blamed on it */
    int64_t job_began_at;  /* on the steady clock, like the two below */
    struct report *report; /* the last one, kept while it is asked for */
    int64_t report_began_at, report_ended_at;
    struct queue *queue;
    pthread_t thread;
};

struct readers {
    struct queue queues[POOL_COUNT];
    struct reader threads[POOL_COUNT + 1]; /* the quick pool has two */
};

bool readers_start(struct readers *readers, const struct store *writer, struct buffer *why);
/* Finishes the queued jobs first. */
void readers_stop(struct readers *readers);

/* How recent a report must be. It holds every write from before it was asked for, unless a huge
 * study is in full flow and the asker can do with the report that was then under way. */
struct freshness {
    int64_t asked_at; /* on the steady clock */
    bool may_join;
};

/* A study's full report, which all who wait for it share. Its own row may be older than `row`. It
 * lasts until the next call. NULL on failure. */
struct report *reader_report(struct reader *reader, const struct study_row *row,
                             struct freshness freshness);
/* Ends the job's read transaction. False if it failed. */
bool reader_finish(struct reader *reader);

#endif
