/* Stored studies and their correlated priors. */
#ifndef STORE_STUDIES_H
#define STORE_STUDIES_H

#include "common/base/digest.h"
#include "common/base/limits.h"
#include "common/spec/correlated_prior.h"
#include "store/database/store.h"

enum study_state { STUDY_RUNNING, STUDY_PAUSED, STUDY_DRAINING, STUDY_FINISHED };
enum finish {
    FINISH_NONE,
    FINISH_BUDGET,
    FINISH_PCS,
    FINISH_CONFIDENCE,
    FINISH_NO_OPEN_DESIGNS,
    FINISH_FUTILITY,
    FINISH_ENDED,
};

/* Indexed by the enums, as stored and as shown. */
extern const char *const study_state_names[], *const finish_names[];

/* A row of `studies`: the schema explains the fields. */
struct study_row {
    int64_t id;
    char name[MAX_STUDY_NAME + 1], uid[17], fingerprint[DIGEST_SIZE];
    int64_t created_at;
    int64_t initial_designs;

    struct settings settings;

    enum study_state state;
    enum finish finish;
    bool ended, locked;
    size_t design_count;
    int64_t observed, pending, failures, last_lease, last_observation, history_at, version;
    double queue_seconds;
};

bool store_find_study(struct store *store, const char *name, struct study_row *row);
/* The first study by name after `after`, which may be row->name. */
bool store_next_study(struct store *store, const char *after, struct study_row *row);
/* The first study by id after `after` that has leases out. */
bool store_next_pending_study(struct store *store, int64_t after, struct study_row *row);
/* Sets the row's id and last_lease. */
void store_insert_study(struct store *store, struct study_row *row);
/* Writes the progress, and the settings that can change. */
void store_update_study(struct store *store, const struct study_row *row);

void store_insert_correlated(struct store *store, const struct study_row *study,
                             const struct correlated_prior *prior);
/* The caller frees the prior, if there is one. */
bool store_find_correlated(struct store *store, const struct study_row *study,
                           struct correlated_prior *prior);

#endif
