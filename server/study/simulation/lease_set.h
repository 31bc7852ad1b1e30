/* A study's pending leases, by id. Zeroed, the set is empty. */
#ifndef STUDY_SIMULATION_LEASE_SET_H
#define STUDY_SIMULATION_LEASE_SET_H

#include "store/leases.h"

struct lease {
    struct lease_row row;
    int64_t deadline; /* on the steady clock, while it is active */
};

struct lease_set {
    struct lease *items; /* in order of id; those no longer pending stay until the next add */
    size_t count, capacity, gone;
    size_t waiting, first_waiting; /* no lease before first_waiting waits */
    int64_t next_deadline;         /* no active lease is due before it */
};

/* For a retry. */
bool lease_is_waiting(const struct lease *lease);

/* Its id is the highest so far. Moves the others, so pointers to them go stale. */
struct lease *lease_set_add(struct lease_set *set, struct lease lease);
/* NULL unless it is pending. */
struct lease *lease_set_find(struct lease_set *set, int64_t id);
void lease_set_change(struct lease_set *set, struct lease *lease, enum lease_state state);
struct lease *lease_set_oldest_waiting(struct lease_set *set);
size_t lease_set_active(const struct lease_set *set);
void lease_set_free(struct lease_set *set);

#endif
