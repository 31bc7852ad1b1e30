/* Copying a database while it is in use, and putting a copy back. */
#ifndef STORE_FILE_COPIES_H
#define STORE_FILE_COPIES_H

#include "store/database/store.h"

/* A copy holds all that was committed at one moment. If the database is corrupt, the copy is made
 * page by page, corruption and all, so that what is sound is saved; `*damaged` then says so.
 * These two end the connection's transaction first, and fail the store if they fail. */

/* To a file that is new or empty, and then synced. */
bool store_back_up_to(struct store *store, const char *path, bool *damaged);
/* To an open file without a name; -1 on failure. It works even if the database has been deleted. */
int store_backup(struct store *store, bool *damaged);

/* An empty file without a name, beside the database if it can be; -1 on failure. */
int store_open_scratch(const struct store *store);

/* Makes `copy`, a new file, a copy of a `file` that any daemon may be using. It neither changes
 * `file` nor holds up its daemon. The copy is not synced to disk. On failure, says why. */
bool store_snapshot(const char *file, const char *copy, struct buffer *why);

/* Makes `database` a copy of `backup`. What was there is kept under another name, which is put in
 * `kept`. On failure it says why, and `database` is as it was. */
bool store_restore(const char *backup, const char *database, struct buffer *kept,
                   struct buffer *why);

#endif
