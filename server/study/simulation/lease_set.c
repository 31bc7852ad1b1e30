/* A sorted array, since leases are added in order and mostly finish in order. */
#include "study/simulation/lease_set.h"

#include "common/base/memory.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

struct worker_name {
    size_t users;
    char text[];
};

static void let_go_of_name(struct worker_name *name)
{
    if (name && --name->users == 0)
        free(name);
}

static struct worker_name *share_name(struct lease_set *set, const char *text)
{
    if (!text)
        return NULL;
    if (!set->latest_worker || strcmp(set->latest_worker->text, text) != 0) {
        size_t size = strlen(text) + 1;
        let_go_of_name(set->latest_worker);
        set->latest_worker = allocate(1, sizeof *set->latest_worker + size);
        set->latest_worker->users = 1;
        memcpy(set->latest_worker->text, text, size);
    }
    set->latest_worker->users++;
    return set->latest_worker;
}

const char *lease_worker(const struct lease *lease)
{
    return lease->worker ? lease->worker->text : NULL;
}

static bool lease_is_pending(const struct lease *lease)
{
    return lease->row.state != LEASE_ABANDONED && lease->row.state != LEASE_FINISHED;
}

bool lease_is_waiting(const struct lease *lease)
{
    return lease_is_pending(lease) && lease->row.state != LEASE_ACTIVE;
}

static void compact(struct lease_set *set)
{
    size_t kept = 0;
    for (size_t i = 0; i < set->count; i++) {
        if (lease_is_pending(&set->items[i]))
            set->items[kept++] = set->items[i];
        else
            let_go_of_name(set->items[i].worker);
    }
    assert(kept == set->count - set->gone);
    set->count = kept;
    set->gone = set->first_waiting = 0;
}

struct lease *lease_set_add(struct lease_set *set, struct lease_row row, const char *worker)
{
    assert(!set->count || set->items[set->count - 1].row.id < row.id);
    struct lease lease = {.row = row, .worker = share_name(set, worker)};
    if (2 * set->gone > set->count)
        compact(set);
    set->items = grow(set->items, &set->capacity, set->count + 1, sizeof lease);
    set->items[set->count] = lease;
    set->waiting += lease_is_waiting(&lease);
    return &set->items[set->count++];
}

static int compare_id(const void *id, const void *lease)
{
    int64_t wanted = *(const int64_t *)id, found = ((const struct lease *)lease)->row.id;
    return (wanted > found) - (wanted < found);
}

struct lease *lease_set_find(struct lease_set *set, int64_t id)
{
    if (!set->count)
        return NULL;
    /* Recent ids have no gaps between them, so count back from the last. */
    uint64_t back = (uint64_t)(set->items[set->count - 1].row.id - id);
    struct lease *lease = back < set->count ? &set->items[set->count - 1 - back] : NULL;
    if (!lease || lease->row.id != id)
        lease = bsearch(&id, set->items, set->count, sizeof *lease, compare_id);
    return lease && lease_is_pending(lease) ? lease : NULL;
}

void lease_set_change(struct lease_set *set, struct lease *lease, enum lease_state state)
{
    assert(lease_is_pending(lease));
    set->waiting -= lease_is_waiting(lease);
    lease->row.state = state;
    set->waiting += lease_is_waiting(lease);
    set->gone += !lease_is_pending(lease);
    size_t place = (size_t)(lease - set->items);
    if (lease_is_waiting(lease) && place < set->first_waiting)
        set->first_waiting = place;
}

void lease_set_change_worker(struct lease_set *set, struct lease *lease, const char *worker)
{
    struct worker_name *previous = lease->worker;
    lease->worker = share_name(set, worker);
    let_go_of_name(previous);
}

struct lease *lease_set_oldest_waiting(struct lease_set *set)
{
    if (!set->waiting)
        return NULL;
    while (!lease_is_waiting(&set->items[set->first_waiting]))
        set->first_waiting++;
    return &set->items[set->first_waiting];
}

size_t lease_set_active(const struct lease_set *set)
{
    return set->count - set->gone - set->waiting;
}

void lease_set_free(struct lease_set *set)
{
    for (size_t i = 0; i < set->count; i++)
        let_go_of_name(set->items[i].worker);
    let_go_of_name(set->latest_worker);
    free(set->items);
}
