/* A study's pending leases in memory, by id. Zeroed, the set is empty.
 *
 * A pending lease is either active, which means that a worker holds it, or waiting for a retry. */
#ifndef STUDY_SIMULATION_LEASE_SET_H
#define STUDY_SIMULATION_LEASE_SET_H

#include "store/simulation/leases.h"

/* Shared by the leases that one worker took in a row. */
struct worker_name;

struct lease {
    struct lease_row row;
    int64_t deadline;           /* on the steady clock, while it is active */
    struct worker_name *worker; /* or NULL */
};

struct lease_set {
    struct lease *items; /* in order of id */
    size_t count, capacity;
    size_t gone; /* items that are no longer pending, and stay until a later add clears them out */
    size_t waiting, first_waiting; /* no item before first_waiting waits */
    int64_t next_deadline;         /* no active lease is due before it */
    struct worker_name *latest_worker;
    bool ids_have_leapt; /* since the daemon started; see lease_ids.h */
};

bool lease_is_waiting(const struct lease *lease);
/* Its latest holder, or NULL. The text lasts until the next add or change of holder. */
const char *lease_worker(const struct lease *lease);

/* Its id must be the highest so far. Moves the others, so pointers to them go stale. */
struct lease *lease_set_add(struct lease_set *set, struct lease_row row, const char *worker);
/* NULL unless it is pending. */
struct lease *lease_set_find(struct lease_set *set, int64_t id);
/* The only way to change the state of a lease in the set. It must be pending. */
void lease_set_change(struct lease_set *set, struct lease *lease, enum lease_state state);
void lease_set_change_worker(struct lease_set *set, struct lease *lease, const char *worker);
/* NULL if none waits. */
struct lease *lease_set_oldest_waiting(struct lease_set *set);
size_t lease_set_active(const struct lease_set *set);
void lease_set_free(struct lease_set *set);

#endif
