/* Brings large studies into the writer's cache. Loading one takes up to seconds, which would hold
 * up every other study, so a reader does it. Only the writer changes a study, and only one that it
 * has loaded, so what the reader finds is still true when the writer takes it over.
 *
 * Only the writer's thread calls these, but for the last. */
#ifndef ENGINE_STUDY_LOADER_H
#define ENGINE_STUDY_LOADER_H

#include "engine/queue.h"
#include "engine/study_cache.h"

#include <sys/queue.h>

struct study_loader {
    /* Set by the owner. */
    struct study_cache *cache;
    struct store *store; /* the writer's */
    struct queue *reader, *writer;

    LIST_HEAD(, load) loads; /* under way */
};

/* Whether the study exists, is not in the cache, and is too large for the writer to load. */
bool study_loader_is_needed(struct study_loader *loader, const char *name);
/* Starts to load it, unless that is under way. `job`, if not NULL, goes to the writer's queue once
 * the load has ended, well or not. */
void study_loader_load(struct study_loader *loader, const char *name, struct job *job);
/* Loads the studies that have leases out, so that those expire even if no worker comes back. */
void study_loader_tick(struct study_loader *loader, struct moment now);
/* After both threads have stopped. */
void study_loader_free(struct study_loader *loader);

#endif
