/* A connection to the database, used by one thread at a time.
 *
 * Errors are sticky: after one, every call does nothing and every search finds nothing, until
 * store_finish rolls back. SQLite ends a transaction by itself on a full disk, so a statement run
 * after that would commit alone. Callers carry on, and check once at the end. */
#ifndef STORE_DATABASE_STORE_H
#define STORE_DATABASE_STORE_H

#include "common/base/buffer.h"

#include <stdbool.h>

struct store;

/* The one connection that writes. Creates or migrates the file and locks out other daemons.
 * On failure, each returns NULL and says why. */
struct store *store_open(const char *path, struct buffer *why);
struct store *store_open_reader(const struct store *writer, struct buffer *why);
/* Close the readers first: the last connection checkpoints. */
void store_close(struct store *store);

/* Makes the reads until store_finish see one state. A write begins its own transaction. */
void store_begin_read(struct store *store);
/* For the writer, before work on very many rows. Outside a transaction each search would lock the
 * file anew, and keys in no order thrash the usual page cache. It lasts until store_finish. */
void store_begin_bulk(struct store *store);
bool store_has_writes(struct store *store);
bool store_failed(const struct store *store);
/* For a caller that finds stored data unusable. */
void store_fail(struct store *store, const char *why);
/* Commits; or, after an error, rolls back and returns false. */
bool store_finish(struct store *store);
const char *store_last_error(const struct store *store);

/* A consistent copy of the database, as an open file without a name; -1 on failure. */
int store_backup(struct store *store);

#endif
