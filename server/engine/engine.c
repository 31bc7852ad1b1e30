#include "engine/engine.h"

#include "store/replies.h"

static void tick(void *context)
{
    struct engine *engine = context;
    struct moment now = clock_now();
    historian_tick(&engine->historian, now);
    registry_tick(engine->registry, now);
    store_prune_replies(engine->writer.store);
    store_purge(engine->writer.store);
}

static void before_commit(void *context)
{
    registry_save(((struct engine *)context)->registry);
}

static void after_commit(void *context, bool committed)
{
    registry_end_transaction(((struct engine *)context)->registry, committed);
}

bool engine_start(struct engine *engine, const char *path, struct buffer *why)
{
    struct store *store = store_open(path, why);
    if (!store || !readers_start(&engine->readers, store, why)) {
        store_close(store);
        return false;
    }
    engine->started_at = clock_now().wall;
    engine->registry = registry_new(store);
    engine->writer = (struct writer){store, engine, tick, before_commit, after_commit};
    historian_init(&engine->historian, engine->registry, &engine->readers.queues[LANE_CHORES],
                   &engine->writer.queue);
    writer_start(&engine->writer);
    return true;
}

void engine_stop(struct engine *engine)
{
    historian_retire(&engine->historian);
    readers_stop(&engine->readers);
    writer_stop(&engine->writer);
    registry_free(engine->registry);
    store_close(engine->writer.store);
}
