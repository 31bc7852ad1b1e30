/* FILE.lock keeps a second daemon away from the database FILE. It is a file of its own, because
 * closing any descriptor of the database drops SQLite's locks. Private to store/.
 *
 * A daemon that stops in order also leaves a note there, by which the next one knows that FILE is
 * the very file that was left, and not an older copy put in its place. */
#ifndef STORE_FILE_LOCK_H
#define STORE_FILE_LOCK_H

#include "store/database/store.h"

struct lock {
    char *path;
    int fd;
    bool created; /* there was no such file before */
    enum store_past past;
    int64_t doubt_until; /* seconds since 1970; until then the past stays PAST_IN_DOUBT */
};

/* On failure it says why, and there is nothing to release. */
bool lock_take(struct lock *lock, const char *database, struct buffer *why);
/* Takes it anew if someone has deleted its file. False if another daemon was quicker. */
bool lock_keep(struct lock *lock);
/* Sets `past`. Call it before the database is opened. */
void lock_read_note(struct lock *lock, const char *database);
/* Call the first before the database is written to, and the second after it is closed. */
void lock_erase_note(struct lock *lock);
void lock_write_note(struct lock *lock, const char *database);
/* If the database was not served after all, a file that lock_take created is removed. */
void lock_release(struct lock *lock, bool served);

#endif
