/* Keeps studies by name and by last use, and knows which the open transaction has touched. */
#include "engine/study_cache.h"

#include "common/base/memory.h"
#include "engine/counters.h"
#include "engine/damage.h"
#include "store/whole_study/deletion.h"
#include "study/history.h"
#include "study/simulation/leases.h"
#include "study/simulation/work.h"
#include "study/size.h"

#include <search.h>
#include <stdlib.h>
#include <string.h>
#include <sys/queue.h>

/* A study with leases out stays whatever its size or age, because its deadlines live only here.
 * A huge one would fill the cache alone, so it is not counted, and stays until it is idle. */
enum { CACHE_BYTES = 96 << 20, IDLE_MS = 10 * 60 * 1000 };

struct slot {
    const char *name;
    struct study *study;
    int64_t used_at;
    size_t bytes;
    bool opened;
    TAILQ_ENTRY(slot) by_use;
    LIST_ENTRY(slot) in_transaction;
};

struct study_cache {
    struct store *store;
    void *by_name;
    TAILQ_HEAD(, slot) by_use; /* least recent first */
    LIST_HEAD(, slot) in_transaction;
    size_t bytes;
    bool holds_all_leases;
    int64_t last_history; /* the study that had the last turn */
};

static int compare_names(const void *a, const void *b)
{
    return strcmp(((const struct slot *)a)->name, ((const struct slot *)b)->name);
}

struct study_cache *study_cache_new(struct store *store)
{
    struct study_cache *cache = allocate(1, sizeof *cache);
    cache->store = store;
    TAILQ_INIT(&cache->by_use);
    return cache;
}

static void forget(struct study_cache *cache, struct slot *slot)
{
    if (slot->opened)
        LIST_REMOVE(slot, in_transaction);
    TAILQ_REMOVE(&cache->by_use, slot, by_use);
    tdelete(slot, &cache->by_name, compare_names);
    cache->bytes -= slot->bytes;
    settings_let_go(&slot->study->row.settings);
    study_free(slot->study);
    free(slot);
}

void study_cache_free(struct study_cache *cache)
{
    for (struct slot *slot = TAILQ_FIRST(&cache->by_use), *next; slot; slot = next) {
        next = TAILQ_NEXT(slot, by_use);
        forget(cache, slot);
    }
    free(cache);
}

static struct slot *cached(struct study_cache *cache, const char *name)
{
    struct slot **found = tfind(&(struct slot){name}, &cache->by_name, compare_names);
    return found ? *found : NULL;
}

static struct slot *add_slot(struct study_cache *cache, struct study *study, struct moment now)
{
    settings_hold(&study->row.settings);
    leases_load(study, now);
    struct slot *slot = allocate(1, sizeof *slot);
    *slot = (struct slot){study->row.name, study};
    must(tsearch(slot, &cache->by_name, compare_names));
    TAILQ_INSERT_TAIL(&cache->by_use, slot, by_use);
    return slot;
}

static struct slot *load(struct study_cache *cache, const char *name, struct moment now)
{
    struct study_row row;
    if (!store_find_study(cache->store, name, &row))
        return NULL;
    struct study *study = study_load(cache->store, &row);
    return study ? add_slot(cache, study, now) : NULL;
}

static void join_transaction(struct study_cache *cache, struct slot *slot)
{
    if (!slot->opened)
        LIST_INSERT_HEAD(&cache->in_transaction, slot, in_transaction);
    slot->opened = true;
}

static void expire(struct study_cache *cache, struct slot *slot, struct moment now)
{
    struct study *study = slot->study;
    if (now.steady < study->leases.next_deadline || store_failed(cache->store))
        return;
    join_transaction(cache, slot);
    work_expire(study, now);
    damage_report_if_any(cache->store, slot->name);
}

struct study *study_cache_open(struct study_cache *cache, const char *name, struct moment now)
{
    struct slot *slot = cached(cache, name);
    if (!slot && !(slot = load(cache, name, now)))
        return NULL;
    slot->used_at = now.steady;
    TAILQ_REMOVE(&cache->by_use, slot, by_use);
    TAILQ_INSERT_TAIL(&cache->by_use, slot, by_use);
    join_transaction(cache, slot);
    return store_failed(cache->store) ? NULL : slot->study;
}

bool study_cache_has(struct study_cache *cache, const char *name)
{
    return cached(cache, name) != NULL;
}

bool study_cache_has_large(struct study_cache *cache, const char *name)
{
    const struct slot *slot = cached(cache, name);
    return slot && study_is_large(&slot->study->row);
}

void study_cache_adopt(struct study_cache *cache, struct study *study, struct moment now)
{
    struct study_row stored;
    if (cached(cache, study->row.name) ||
        !store_find_study(cache->store, study->row.name, &stored) || stored.id != study->row.id ||
        stored.version != study->row.version) {
        study_free(study);
        return;
    }
    study->store = cache->store;
    add_slot(cache, study, now);
    study_cache_open(cache, study->row.name, now);
}

bool study_cache_may_lack_leases(struct study_cache *cache)
{
    bool may_lack = !cache->holds_all_leases;
    cache->holds_all_leases = true;
    return may_lack;
}

void study_cache_delete(struct study_cache *cache, struct study *study)
{
    store_delete_study(cache->store, &study->row);
    forget(cache, cached(cache, study->row.name));
}

static void let_go_of_idle(struct study_cache *cache, struct moment now)
{
    bool any = false;
    for (struct slot *slot = TAILQ_FIRST(&cache->by_use), *next; slot; slot = next) {
        bool is_idle = now.steady - slot->used_at >= IDLE_MS;
        if (cache->bytes <= CACHE_BYTES && !is_idle)
            break;
        next = TAILQ_NEXT(slot, by_use);
        const struct study *study = slot->study;
        if (lease_set_active(&study->leases) || study->history_due ||
            (study_is_huge(&study->row) && !is_idle))
            continue;
        forget(cache, slot);
        any = true;
    }
    if (any)
        return_free_memory();
}

void study_cache_tick(struct study_cache *cache, struct moment now)
{
    let_go_of_idle(cache, now);
    for (struct slot *slot = TAILQ_FIRST(&cache->by_use); slot; slot = TAILQ_NEXT(slot, by_use))
        expire(cache, slot, now);
}

struct study *study_cache_history_due(struct study_cache *cache)
{
    struct study *chosen = NULL;
    uint64_t shortest_wait = UINT64_MAX;
    for (struct slot *slot = TAILQ_FIRST(&cache->by_use); slot; slot = TAILQ_NEXT(slot, by_use)) {
        /* Taking turns by id: an id at or below the last one served wraps to a long wait. */
        uint64_t wait = (uint64_t)(slot->study->row.id - cache->last_history - 1);
        if (slot->study->history_due && wait <= shortest_wait) {
            chosen = slot->study;
            shortest_wait = wait;
        }
    }
    if (chosen)
        cache->last_history = chosen->row.id;
    return chosen;
}

void study_cache_save(struct study_cache *cache, struct moment now)
{
    store_has_writes(cache->store); /* which makes those that wait, so none is blamed on a study */
    for (struct slot *slot = LIST_FIRST(&cache->in_transaction);
         slot && !store_failed(cache->store); slot = LIST_NEXT(slot, in_transaction)) {
        history_keep_up(slot->study, now);
        study_save(slot->study);
        damage_report_if_any(cache->store, slot->name);
    }
}

static void count_activity(struct study *study)
{
    counters.observations += study->activity.observations;
    counters.leases += study->activity.leases;
    counters.lease_failures += study->activity.failures;
    study->activity = (struct activity){0};
}

void study_cache_end_transaction(struct study_cache *cache, bool committed)
{
    for (struct slot *slot = LIST_FIRST(&cache->in_transaction), *next; slot; slot = next) {
        next = LIST_NEXT(slot, in_transaction);
        slot->opened = false;
        cache->bytes -= slot->bytes;
        slot->bytes = study_is_huge(&slot->study->row) ? 0 : study_bytes(slot->study);
        cache->bytes += slot->bytes;
        if (committed)
            count_activity(slot->study);
        else
            forget(cache, slot);
    }
    LIST_INIT(&cache->in_transaction);
    cache->holds_all_leases &= committed;
}
