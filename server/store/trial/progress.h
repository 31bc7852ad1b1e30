/* How far a trial has come through its protocol, and the balance of its strata. */
#ifndef STORE_TRIAL_PROGRESS_H
#define STORE_TRIAL_PROGRESS_H

#include "common/base/limits.h"
#include "ocba.h"
#include "store/database/store.h"

/* With the counts of the designs, all of an ocba_trial that changes. */
struct trial_row {
    ocba_progress progress;
    double look_shares[MAX_TRIAL_DESIGNS], dues[MAX_TRIAL_DESIGNS];
};

/* What has never been stored is zero, as it is in a new trial. */
void store_read_trial(struct store *store, int64_t study, struct trial_row *row);
void store_write_trial(struct store *store, int64_t study, const struct trial_row *row,
                       size_t design_count);

struct level_row {
    const char *factor, *level;
    ocba_balance balances[MAX_TRIAL_DESIGNS];
};

/* Fills the balances of the row's level. Those that have never been stored are zero. */
void store_read_level(struct store *store, int64_t study, struct level_row *row);
void store_write_level(struct store *store, int64_t study, const struct level_row *row,
                       size_t design_count);

#endif
