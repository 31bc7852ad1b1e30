/* The one thread that writes. It runs whatever jobs have queued in one transaction, commits, and
 * only then tells each job, so that many requests share a sync and none is answered before it.
 *
 * Heavy jobs, which are those of large studies, wait apart and take turns with the rest. So a light
 * job waits for one short turn, however many workers a large study has. */
#ifndef ENGINE_WRITER_H
#define ENGINE_WRITER_H

#include "engine/queue.h"
#include "store/database/store.h"

#include <stdatomic.h>

struct writer {
    /* Set by the owner. The hooks and the jobs get `context`. */
    struct store *store;
    void *context;
    void (*tick)(void *context); /* about ten times a second, first in a transaction */
    void (*before_commit)(void *context);
    void (*after_commit)(void *context, bool committed);

    struct queue queue;
    pthread_t thread;
    struct job *next_up; /* taken from the queue, but left out of the last group */
    struct queue heavy;  /* taken from the queue, and waiting for their turn */
    size_t heavy_count;
    int64_t light_at, heavy_due_at; /* the last light group, and the next heavy turn */
    enum store_fault outage;        /* why no write at all can be stored at present */
    int64_t wrote_at;               /* when one last was, on the steady clock */
    atomic_int_fast64_t commits, failures;
};

void writer_start(struct writer *writer);
/* For the tick, to end one transaction and go on in another. False if it was rolled back. */
bool writer_commit(struct writer *writer);
/* For a job, whose commit then shows whether writes can be stored. It writes unless something else
 * has within a second, so that asking often does not wear the disk. */
void writer_probe(struct writer *writer);
/* Finishes the jobs in its queue first. */
void writer_stop(struct writer *writer);

#endif
