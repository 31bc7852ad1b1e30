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
/* One that only reads, to the file that `other` has open. */
struct store *store_open_reader(const struct store *other, struct buffer *why);
/* For a database or a backup that this process does not serve, and that any daemon may be using.
 * It is not migrated, so it may be of an earlier format. */
struct store *store_open_to_read(const char *path, struct buffer *why);
/* Close the readers first: the last connection checkpoints. */
void store_close(struct store *store);

/* What was known of the file when the writer opened it. */
enum store_past {
    PAST_NONE,     /* it is new, in a place where no database has been */
    PAST_KNOWN,    /* it is as a daemon left it on stopping */
    PAST_IN_DOUBT, /* there was a crash or a restore, now or not long ago */
};
enum store_past store_past(const struct store *writer);

/* Makes the reads until store_finish see one state. A write begins its own transaction. */
void store_begin_read(struct store *store);
/* Ends that, so that each later read sees the state of its own moment. The write-ahead log cannot
 * be emptied while an old state is held, so long work must let go, or the writer has to wait.
 * It does nothing to the writer's connection. */
void store_end_read(struct store *store);
/* For the writer, before work on very many rows. Outside a transaction each search would lock the
 * file anew, and keys in no order thrash the usual page cache. It lasts until store_finish. */
void store_begin_bulk(struct store *store);
bool store_has_writes(struct store *store);
bool store_failed(const struct store *store);
/* For a caller that finds stored data unusable, which counts as corruption. */
void store_fail(struct store *store, const char *why);
/* For a reader whose data were deleted under it, after store_end_read. */
void store_give_up(struct store *store, const char *why);
/* Commits; or, after an error, rolls back and returns false. */
bool store_finish(struct store *store);

enum store_fault {
    FAULT_NONE,
    FAULT_STORAGE,   /* the disk is full or failing, or anything else */
    FAULT_CORRUPT,   /* a part of the file is damaged; other parts may well be sound */
    FAULT_MISPLACED, /* the file is no longer at its path */
};
/* These two last past store_finish. */
const char *store_last_error(const struct store *store);
enum store_fault store_last_fault(const struct store *store);
/* For a reader that can do without the part that was corrupt: it may then go on. True if there was
 * such an error. Any other error stays. */
bool store_forgive_corruption(struct store *store);
/* From any thread. It makes the statement that is running fail. */
void store_interrupt(struct store *store);

#endif
