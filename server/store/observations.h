/* Stored observations. */
#ifndef STORE_OBSERVATIONS_H
#define STORE_OBSERVATIONS_H

#include "common/spec/settings.h"
#include "store/database/store.h"

struct observation_row {
    int64_t id;
    size_t design;
    double value; /* of the main output: see question_main_output */
    int64_t n;
    double variance;            /* NaN unless it is a summary */
    int64_t lease, replication; /* or 0; an imported value may have a replication alone */
    int64_t observed_at;
    double first_value; /* NaN unless it has been corrected */
    bool is_void;
    const char *key, *subject, *worker; /* or NULL; the searches below leave them so */
    double duration;                    /* of the run, in seconds; known only if it is above 0 */
    const char *params;                 /* its design's, or NULL; only store_each_observation's */

    /* In a study of several outputs, those three figures for each; NaN where one is absent. With
     * one output the count is 0, and they are not used. The functions below hide the difference. */
    size_t output_count;
    double values[OCBA_MAX_OUTPUTS], variances[OCBA_MAX_OUTPUTS], first_values[OCBA_MAX_OUTPUTS];
};

static inline size_t observation_output_count(const struct observation_row *row)
{
    return row->output_count ? row->output_count : 1;
}

static inline const double *observation_values(const struct observation_row *row)
{
    return row->output_count ? row->values : &row->value;
}

/* Only of a summary. */
static inline const double *observation_variances(const struct observation_row *row)
{
    return row->output_count ? row->variances : &row->variance;
}

/* Only once it has been corrected. */
static inline const double *observation_first_values(const struct observation_row *row)
{
    return row->output_count ? row->first_values : &row->first_value;
}

/* Each array has a number for each of the study's outputs. `variances` is NULL but for a summary.
 */
void observation_set_values(struct observation_row *row, const struct settings *settings,
                            const double *values, const double *variances);

void store_insert_observation(struct store *store, int64_t study,
                              const struct observation_row *row);
/* Writes the values, their variances, the first values and is_void. */
void store_amend_observation(struct store *store, int64_t study, const struct observation_row *row);

bool store_find_observation(struct store *store, int64_t study, int64_t id,
                            struct observation_row *row);
bool store_find_by_lease(struct store *store, int64_t study, int64_t lease,
                         struct observation_row *row);
bool store_find_by_key(struct store *store, int64_t study, const char *key,
                       struct observation_row *row);

/* With common seeds, the observations that have been corrected or voided. */
void store_note_amended_replication(struct store *store, int64_t study,
                                    const struct observation_row *row);
bool store_has_amended_replications(struct store *store, int64_t study);
/* Replaces `row` with the first of them after row->id that has its design and replication. */
bool store_next_amended_replication(struct store *store, int64_t study,
                                    struct observation_row *row);

/* A visitor returns false to stop. */
typedef bool observation_visitor(void *context, const struct observation_row *row,
                                 const char *design);
/* By id. `design` is OCBA_NONE for all. */
void store_each_observation(struct store *store, int64_t study, size_t design, int64_t after,
                            observation_visitor *visit, void *context);
/* The observations after one id and up to another that are not void, by id, with only id, design,
 * replication, n, the values and their variances. `design` is OCBA_NONE for all. */
void store_each_value(struct store *store, int64_t study, size_t design, int64_t after,
                      int64_t last, void (*visit)(void *context, struct observation_row *row),
                      void *context);

struct early_value {
    size_t design;
    int64_t replication;
    double value;
};

/* Fills the single values that stand, up to that id and that replication, and gives their number.
 * `values` has room for `last_id`. */
size_t store_early_values(struct store *store, int64_t study, int64_t last_id,
                          int64_t last_replication, struct early_value *values);

#endif
