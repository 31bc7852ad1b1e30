/* Scheduled backups. A thread of their own copies the database into a folder, checks each copy, and
 * removes the oldest. For a database ocbad.db they are named like ocbad-20300131T120000Z.db. */
#ifndef ENGINE_BACKUPS_H
#define ENGINE_BACKUPS_H

#include "engine/queue.h"
#include "store/database/store.h"

#include <stdatomic.h>

struct backup_plan {
    const char *folder; /* NULL for no scheduled backups */
    int64_t seconds, keep;
};

struct backups {
    struct backup_plan plan;
    char *stem; /* of each backup's name */
    struct store *store;
    struct queue closing; /* which holds no jobs: the thread sleeps on it, until it is closed */
    pthread_t thread;

    /* For /metrics. */
    atomic_int_fast64_t last_at; /* of the last sound backup, scheduled or asked for; or 0 */
    atomic_int_fast64_t failures;
};

/* Give it zeroed. Creates the folder if need be. On failure, says why. */
bool backups_start(struct backups *backups, struct backup_plan plan, const char *database,
                   const struct store *store, struct buffer *why);
/* Abandons a backup that is half written. It may be called even if none were started. */
void backups_stop(struct backups *backups);

#endif
