/* Stored observations. */
#ifndef STORE_OBSERVATIONS_H
#define STORE_OBSERVATIONS_H

#include "ocba.h"
#include "store/database/store.h"

struct observation_row {
    int64_t id;
    size_t design;
    double value;
    int64_t n;
    double variance;            /* NaN unless it is a summary */
    int64_t lease, replication; /* or 0; an imported value may have a replication alone */
    int64_t observed_at;
    double first_value; /* NaN unless it has been corrected */
    bool is_void;
    const char *key, *subject, *worker; /* or NULL; the searches below leave them so */
    double duration;                    /* of the run, in seconds; known only if it is above 0 */
    const char *params;                 /* its design's, or NULL; only store_each_observation's */
};

void store_insert_observation(struct store *store, int64_t study,
                              const struct observation_row *row);
/* Writes value, first_value and is_void. */
void store_amend_observation(struct store *store, int64_t study, const struct observation_row *row);

bool store_find_observation(struct store *store, int64_t study, int64_t id,
                            struct observation_row *row);
bool store_find_by_lease(struct store *store, int64_t study, int64_t lease,
                         struct observation_row *row);
bool store_find_by_key(struct store *store, int64_t study, const char *key,
                       struct observation_row *row);

/* A visitor returns false to stop. */
typedef bool observation_visitor(void *context, const struct observation_row *row,
                                 const char *design);
/* By id. `design` is OCBA_NONE for all. */
void store_each_observation(struct store *store, int64_t study, size_t design, int64_t after,
                            observation_visitor *visit, void *context);
/* A design's observations that are not void, by id, with only id, value, n and variance. */
void store_each_value(struct store *store, int64_t study, size_t design, int64_t after,
                      void (*visit)(void *context, struct observation_row *row), void *context);

#endif
