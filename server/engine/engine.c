/* Starts and stops the threads, and says what the writer does besides its jobs. */
#include "engine/engine.h"

#include "engine/damage.h"
#include "store/replies.h"
#include "store/whole_study/deletion.h"

/* In a transaction of its own, so that a corrupt page here does not keep leases from expiring. */
static void clear_out(struct engine *engine, struct moment now)
{
    enum { PAUSE_AFTER_CORRUPTION_MS = 600000 };
    struct store *store = engine->writer.store;
    if (now.steady < engine->clears_out_at)
        return;
    store_prune_replies(store);
    store_purge(store);
    if (damage_report_if_any(store, NULL))
        engine->clears_out_at = now.steady + PAUSE_AFTER_CORRUPTION_MS;
    writer_commit(&engine->writer);
}

static void tick(void *context)
{
    struct engine *engine = context;
    struct moment now = clock_now();
    clear_out(engine, now);
    history_scheduler_tick(&engine->history_scheduler, now);
    study_cache_tick(engine->cache, now);
    study_loader_tick(&engine->loader, now);
}

static void before_commit(void *context)
{
    study_cache_save(((struct engine *)context)->cache, clock_now());
}

static void after_commit(void *context, bool committed)
{
    study_cache_end_transaction(((struct engine *)context)->cache, committed);
}

bool engine_start(struct engine *engine, const char *path, struct buffer *why)
{
    struct store *store = store_open(path, why);
    if (!store || !readers_start(&engine->readers, store, why)) {
        store_close(store);
        return false;
    }
    engine->cache = study_cache_new(store);
    engine->writer = (struct writer){store, engine, tick, before_commit, after_commit};
    engine->loader = (struct study_loader){
        engine->cache, store, &engine->readers.queues[POOL_LOADS], &engine->writer.queue};
    history_scheduler_init(&engine->history_scheduler, engine->cache, &engine->readers,
                           &engine->writer.queue);
    writer_start(&engine->writer);
    return true;
}

void engine_stop(struct engine *engine)
{
    backups_stop(&engine->backups);
    history_scheduler_retire(&engine->history_scheduler);
    readers_stop(&engine->readers);
    writer_stop(&engine->writer);
    study_loader_free(&engine->loader);
    study_cache_free(engine->cache);
    store_close(engine->writer.store);
}
