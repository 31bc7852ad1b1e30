/* Stored designs, with each one's posterior state. */
#ifndef STORE_DESIGNS_H
#define STORE_DESIGNS_H

#include "ocba.h"
#include "store/database/store.h"

extern const char *const availability_names[];

struct design_row {
    size_t id;
    const char *name;
    ocba_prior prior; /* NaN: the study's */
    double min_share;
    double known_objective; /* 0 unless the objective is a param */
    ocba_availability availability;
    ocba_sums sums; /* of the main output */
    /* Of each output. The count is 0 in a study of one, and before the design has been saved. */
    const ocba_sums *output_sums;
    size_t output_count;
    /* In a simulation, `pending` is 0 and `issued` may lag: the stored leases tell the rest. */
    int64_t pending, issued;
    int64_t abandoned_in_a_row, lost;
};

/* Writes what is fixed, up to known_objective. `params` may be NULL. */
void store_insert_design(struct store *store, int64_t study, const struct design_row *row,
                         const char *params);
/* Writes the rest. */
void store_update_design(struct store *store, int64_t study, const struct design_row *row);
void store_set_closed_reason(struct store *store, int64_t study, size_t design, const char *reason);

void store_each_design(struct store *store, int64_t study,
                       void (*visit)(void *context, const struct design_row *row), void *context);
/* The designs that have params, by id. A visitor returns false to stop. */
void store_each_params(struct store *store, int64_t study,
                       bool (*visit)(void *context, size_t design, const char *params),
                       void *context);
/* OCBA_NONE if there is none. */
size_t store_find_design(struct store *store, int64_t study, const char *name);
ocba_prior store_design_prior(struct store *store, int64_t study, size_t design);
/* The caller frees these. NULL if there is none. */
char *store_design_params(struct store *store, int64_t study, size_t design);
char *store_closed_reason(struct store *store, int64_t study, size_t design);
char *store_design_name(struct store *store, int64_t study, size_t design);

#endif
