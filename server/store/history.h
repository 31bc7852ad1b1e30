/* Stored points of a study's history. */
#ifndef STORE_HISTORY_H
#define STORE_HISTORY_H

#include "common/spec/settings.h"
#include "ocba.h"
#include "store/database/store.h"

enum { HISTORY_SHARES = 12 };

struct history_row {
    int64_t observed, at;
    size_t best; /* or OCBA_NONE */
    double pcs, log10_pfs;
    size_t share_count;
    struct history_share {
        double design, share;
    } shares[HISTORY_SHARES];
    /* Best first. The count is 0 where one design is wanted, since `best` then says all. */
    size_t selected_count;
    double selected[MAX_TOP];
};

/* Replaces any points at or beyond it, which a voided observation leaves behind. */
void store_put_history(struct store *store, int64_t study, const struct history_row *row);
/* The first point with more than `after` observed. */
bool store_next_history(struct store *store, int64_t study, int64_t after, struct history_row *row);
bool store_last_history(struct store *store, int64_t study, struct history_row *row);

#endif
