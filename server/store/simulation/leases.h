/* Stored leases that have no result yet, and the record of failed attempts. */
#ifndef STORE_SIMULATION_LEASES_H
#define STORE_SIMULATION_LEASES_H

#include "store/database/store.h"

/* docs/architecture.md has the diagram. A finished lease is an observation, and is not stored. */
enum lease_state {
    LEASE_ACTIVE,
    LEASE_EXPIRED,
    LEASE_FAILED,
    LEASE_RELEASED,
    LEASE_ABANDONED,
    LEASE_FINISHED,
};
extern const char *const lease_state_names[];

struct lease_row {
    int64_t id, replication;
    size_t design;
    int64_t attempt;  /* rises with every holder, so it tells one from the next */
    int64_t releases; /* attempts that were given back, which do not count against the lease */
    enum lease_state state;
    int64_t expires_at; /* once its attempt is over, when that ended */
    int64_t taken_at;   /* by its holder; 0 if an earlier one may still be at work on it */
};

/* A visitor returns false to stop. */
typedef bool lease_visitor(void *context, const struct lease_row *row, const char *design,
                           const char *worker);

/* As active, on its first attempt. */
void store_insert_lease(struct store *store, int64_t study, const struct lease_row *row,
                        const char *worker);
/* Writes all that can change, but for the worker. */
void store_update_lease(struct store *store, int64_t study, const struct lease_row *row);
void store_set_lease_worker(struct store *store, int64_t study, int64_t id, const char *worker);
/* Gives every active lease of the study the same expiry. */
void store_restart_leases(struct store *store, int64_t study, int64_t expires_at);
void store_delete_lease(struct store *store, int64_t study, int64_t id);
bool store_find_lease(struct store *store, int64_t study, int64_t id, struct lease_row *row);
bool store_has_active_leases(struct store *store, int64_t study);
/* Visits the abandoned leases or all the others, by id. */
void store_each_lease(struct store *store, int64_t study, bool abandoned, int64_t after,
                      lease_visitor *visit, void *context);
/* Visits the design and replication of each lease that is not abandoned. */
void store_each_pending(struct store *store, int64_t study,
                        void (*visit)(void *context, size_t design, int64_t replication),
                        void *context);

struct failure_row {
    int64_t id, lease;
    const char *design;
    int64_t replication, attempt;
    const char *worker, *error;
    int64_t at;
};

/* Takes the design, attempt and worker from the stored lease. Old failures are dropped. */
void store_insert_failure(struct store *store, int64_t study, const struct failure_row *row);
/* Newest first. */
void store_each_failure(struct store *store, int64_t study, int64_t before,
                        bool (*visit)(void *context, const struct failure_row *row), void *context);

#endif
