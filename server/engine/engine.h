/* The threads behind the API: the writer with its cache of studies, and the readers. */
#ifndef ENGINE_ENGINE_H
#define ENGINE_ENGINE_H

#include "engine/backups.h"
#include "engine/history_scheduler.h"
#include "engine/reader_pool.h"
#include "engine/study_cache.h"
#include "engine/study_loader.h"
#include "engine/writer.h"

/* The context of the writer's jobs. */
struct engine {
    struct writer writer;
    struct study_cache *cache;
    struct study_loader loader;
    struct readers readers;
    struct history_scheduler history_scheduler;
    struct backups backups; /* started by the owner, once the engine runs */
    int64_t clears_out_at;  /* on the steady clock */
};

/* Give it zeroed. On failure, says why. */
bool engine_start(struct engine *engine, const char *path, struct buffer *why);
/* No request may be in hand. */
void engine_stop(struct engine *engine);

#endif
