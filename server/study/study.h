/* A study in memory: a cache of what the store holds.
 *
 * Changes are made here and in the store's open transaction together. If the transaction fails,
 * the study is thrown away and loaded again, so nothing here needs to be undone. Callers check a
 * request before they change anything: the functions of this layer do not refuse half way.
 *
 * Invariants, after study_settle:
 * - row.observed is the sum of the designs' n, and row.pending of their pending work;
 * - in a simulation, that pending work is the leases in `leases`;
 * - a lease waits for a retry only if the budget has room for its result. */
#ifndef STUDY_STUDY_H
#define STUDY_STUDY_H

#include "common/base/clock.h"
#include "store/designs.h"
#include "store/studies.h"
#include "study/design_names.h"
#include "study/simulation/lease_set.h"

/* Its values and its pending work are in the selector. */
struct design {
    const char *name;
    char *params; /* NULL unless study_params has kept it */
    double min_share;
    double known_objective; /* if the objective is a param */
    int64_t issued;         /* its last replication, or its subjects so far */
    int64_t lost;           /* leases that spent their attempts, or subjects marked missing */
    int abandoned_in_a_row;
    ocba_availability availability;
    bool unsaved;
};

struct study {
    struct store *store;
    struct study_row row;
    ocba_selector *selector;
    ocba_trial *trial; /* NULL in a simulation */
    struct design *designs;
    size_t design_capacity, open_designs;
    struct design_names names;
    size_t name_bytes;
    struct kept_params {
        size_t *designs, count, capacity, bytes;
    } kept_params;
    struct lease_set leases;

    struct activity {
        int64_t observations, leases, failures;
    } activity; /* since its owner last took the counts, for /metrics */

    bool changed; /* since the last save */
    size_t *unsaved, unsaved_count, unsaved_capacity;
    bool history_due;
    int64_t batch;        /* see trial_begin_batch; 0 outside one */
    int64_t stop_held_at; /* `observed` when the stop was last found to hold; or 0 */
};

/* Counts its leases but does not keep them, as only the writer needs them. NULL if the store fails.
 */
struct study *study_load(struct store *store, const struct study_row *row);
/* Does at once the slow work that its first requests would otherwise do. */
void study_prepare(struct study *study);
void study_free(struct study *study);
/* Writes the study's row and its changed designs. */
void study_save(struct study *study);
/* Roughly how much memory it takes. */
size_t study_bytes(const struct study *study);

/* Takes a stored design into the study, as its last. The selector already has it, without data. */
void study_adopt_design(struct study *study, const struct design_row *row);
/* OCBA_NONE if there is none. */
size_t study_find_design(struct study *study, const char *name);
/* A JSON object, which lasts until the next call. */
const char *study_params(struct study *study, size_t design);
/* A closed design gives its floor up. */
double study_min_share(const struct study *study, size_t design);

/* Each of these marks the design to be saved. */
void study_touch_design(struct study *study, size_t design);
void study_add_pending(struct study *study, size_t design, int change);
void study_set_availability(struct study *study, size_t design, ocba_availability availability);

#endif
