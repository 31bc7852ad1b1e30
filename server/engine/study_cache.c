#include "engine/study_cache.h"

#include "common/base/memory.h"
#include "study/lifecycle.h"
#include "study/simulation/leases.h"

#include <search.h>
#include <stdlib.h>
#include <string.h>
#include <sys/queue.h>

/* A study with leases out stays whatever its size or age, because its deadlines live only here. */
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

struct registry {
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

struct registry *registry_new(struct store *store)
{
    struct registry *registry = allocate(1, sizeof *registry);
    registry->store = store;
    TAILQ_INIT(&registry->by_use);
    return registry;
}

static void forget(struct registry *registry, struct slot *slot)
{
    if (slot->opened)
        LIST_REMOVE(slot, in_transaction);
    TAILQ_REMOVE(&registry->by_use, slot, by_use);
    tdelete(slot, &registry->by_name, compare_names);
    registry->bytes -= slot->bytes;
    study_free(slot->study);
    free(slot);
}

void registry_free(struct registry *registry)
{
    for (struct slot *slot = TAILQ_FIRST(&registry->by_use), *next; slot; slot = next) {
        next = TAILQ_NEXT(slot, by_use);
        forget(registry, slot);
    }
    free(registry);
}

static struct slot *cached(struct registry *registry, const char *name)
{
    struct slot **found = tfind(&(struct slot){name}, &registry->by_name, compare_names);
    return found ? *found : NULL;
}

static struct slot *load(struct registry *registry, const char *name, struct moment now)
{
    struct study_row row;
    if (!store_find_study(registry->store, name, &row))
        return NULL;
    struct study *study = study_load(registry->store, &row);
    if (!study)
        return NULL;
    leases_load(study, now);
    struct slot *slot = allocate(1, sizeof *slot);
    *slot = (struct slot){study->row.name, study};
    must(tsearch(slot, &registry->by_name, compare_names));
    TAILQ_INSERT_TAIL(&registry->by_use, slot, by_use);
    return slot;
}

static void join_transaction(struct registry *registry, struct slot *slot)
{
    if (!slot->opened)
        LIST_INSERT_HEAD(&registry->in_transaction, slot, in_transaction);
    slot->opened = true;
}

static void expire(struct registry *registry, struct slot *slot, struct moment now)
{
    struct study *study = slot->study;
    if (now.steady < study->leases.next_deadline)
        return;
    join_transaction(registry, slot);
    int64_t failures = study->row.failures;
    leases_expire(study, now);
    if (study->row.failures != failures)
        study_settle(study);
}

struct study *registry_open(struct registry *registry, const char *name, struct moment now)
{
    struct slot *slot = cached(registry, name);
    if (!slot && !(slot = load(registry, name, now)))
        return NULL;
    slot->used_at = now.steady;
    TAILQ_REMOVE(&registry->by_use, slot, by_use);
    TAILQ_INSERT_TAIL(&registry->by_use, slot, by_use);
    join_transaction(registry, slot);
    return store_failed(registry->store) ? NULL : slot->study;
}

void registry_delete(struct registry *registry, struct study *study)
{
    store_delete_study(registry->store, &study->row);
    forget(registry, cached(registry, study->row.name));
}

static void let_go_of_idle(struct registry *registry, struct moment now)
{
    size_t before = registry->bytes;
    for (struct slot *slot = TAILQ_FIRST(&registry->by_use), *next; slot; slot = next) {
        if (registry->bytes <= CACHE_BYTES && now.steady - slot->used_at < IDLE_MS)
            break;
        next = TAILQ_NEXT(slot, by_use);
        if (!lease_set_active(&slot->study->leases) && !slot->study->history_due)
            forget(registry, slot);
    }
    if (registry->bytes < before)
        return_free_memory();
}

/* So that their leases expire even if no worker comes back. */
static void load_leasing_studies(struct registry *registry, struct moment now)
{
    struct study_row row = {0};
    while (store_next_leasing_study(registry->store, row.id, &row))
        if (!cached(registry, row.name))
            registry_open(registry, row.name, now);
    registry->holds_all_leases = true;
}

void registry_tick(struct registry *registry, struct moment now)
{
    let_go_of_idle(registry, now);
    if (!registry->holds_all_leases)
        load_leasing_studies(registry, now);
    for (struct slot *slot = TAILQ_FIRST(&registry->by_use); slot; slot = TAILQ_NEXT(slot, by_use))
        expire(registry, slot, now);
}

struct study *registry_history_due(struct registry *registry)
{
    struct study *chosen = NULL;
    uint64_t shortest_wait = UINT64_MAX;
    for (struct slot *slot = TAILQ_FIRST(&registry->by_use); slot;
         slot = TAILQ_NEXT(slot, by_use)) {
        /* Wraps round, so that ids above the last one served come first. */
        uint64_t wait = (uint64_t)(slot->study->row.id - registry->last_history - 1);
        if (slot->study->history_due && wait <= shortest_wait) {
            chosen = slot->study;
            shortest_wait = wait;
        }
    }
    if (chosen)
        registry->last_history = chosen->row.id;
    return chosen;
}

void registry_save(struct registry *registry)
{
    for (struct slot *slot = LIST_FIRST(&registry->in_transaction); slot;
         slot = LIST_NEXT(slot, in_transaction))
        study_save(slot->study);
}

void registry_end_transaction(struct registry *registry, bool committed)
{
    for (struct slot *slot = LIST_FIRST(&registry->in_transaction), *next; slot; slot = next) {
        next = LIST_NEXT(slot, in_transaction);
        slot->opened = false;
        registry->bytes += study_bytes(slot->study) - slot->bytes;
        slot->bytes = study_bytes(slot->study);
        if (!committed)
            forget(registry, slot);
    }
    LIST_INIT(&registry->in_transaction);
    registry->holds_all_leases &= committed;
}
