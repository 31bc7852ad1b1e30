/* Locks FILE.lock, and reads and writes the note in it. */
#include "store/file/lock.h"

#include "store/file/paths.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/file.h>
#include <time.h>
#include <unistd.h>

/* A worker may hold a lease of a lost past across a later, orderly restart. */
enum { DOUBT_SECONDS = 30 * 24 * 3600, NOTE_SIZE = 160 };

#define DOUBT_LABEL "\ndoubt_until "

static bool is_in_place(const char *path, int fd)
{
    struct stat held;
    return fstat(fd, &held) == 0 && path_is_file(path, &held);
}

/* A descriptor; or -1, with errno set. */
static int open_and_lock(const char *path, bool *created)
{
    for (;;) {
        *created = access(path, F_OK) != 0;
        int fd = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0600);
        if (fd < 0)
            return -1;
        bool locked = flock(fd, LOCK_EX | LOCK_NB) == 0;
        int cause = errno;
        if (locked && is_in_place(path, fd)) /* or its last holder has just removed it */
            return fd;
        close(fd);
        errno = cause;
        if (!locked)
            return -1;
    }
}

bool lock_take(struct lock *lock, const char *database, struct buffer *why)
{
    *lock = (struct lock){.path = path_beside(database, ".lock")};
    lock->fd = open_and_lock(lock->path, &lock->created);
    if (lock->fd >= 0)
        return true;
    if (errno == EWOULDBLOCK)
        buffer_text(why, "it is in use by another ocbad. Stop that one, or choose another --db");
    else if (errno == ENOENT)
        buffer_text(why, "its folder does not exist");
    else
        buffer_printf(why, "cannot write %s: %s. The daemon must be able to write to that folder",
                      lock->path, strerror(errno));
    free(lock->path);
    return false;
}

bool lock_keep(struct lock *lock)
{
    if (is_in_place(lock->path, lock->fd))
        return true;
    bool created;
    int fd = open_and_lock(lock->path, &created);
    if (fd < 0)
        return errno != EWOULDBLOCK;
    close(lock->fd);
    lock->fd = fd;
    return true;
}

/* The start of the note. No copy can have it, since a file's ctime cannot be set: only a snapshot
 * of the whole volume does. "" if there is no such file. */
static void describe(const char *database, char text[NOTE_SIZE])
{
    struct stat file;
    *text = '\0';
    if (stat(database, &file) == 0)
        snprintf(text, NOTE_SIZE, "stopped inode %ju ctime %jd.%09ld" DOUBT_LABEL,
                 (uintmax_t)file.st_ino, (intmax_t)file.st_ctim.tv_sec, file.st_ctim.tv_nsec);
}

void lock_read_note(struct lock *lock, const char *database)
{
    char note[NOTE_SIZE] = "", present[NOTE_SIZE];
    describe(database, present);
    bool exists = *present != '\0';
    if (!exists && lock->created) {
        lock->past = PAST_NONE;
        return;
    }
    const char *doubt =
        pread(lock->fd, note, sizeof note - 1, 0) > 0 ? strstr(note, DOUBT_LABEL) : NULL;
    /* One that was deleted after an orderly stop is taken as a fresh start, made on purpose. */
    bool as_left = doubt && (!exists || !strncmp(note, present, strlen(present)));
    int64_t now = time(NULL);
    lock->doubt_until =
        as_left ? strtoll(doubt + strlen(DOUBT_LABEL), NULL, 10) : now + DOUBT_SECONDS;
    lock->past = now < lock->doubt_until ? PAST_IN_DOUBT : PAST_KNOWN;
}

void lock_erase_note(struct lock *lock)
{
    if (ftruncate(lock->fd, 0) == 0)
        fsync(lock->fd);
}

/* If this fails, the next start is in doubt, which is the safe side. */
void lock_write_note(struct lock *lock, const char *database)
{
    char present[NOTE_SIZE];
    describe(database, present);
    if (*present)
        dprintf(lock->fd, "%s%" PRId64 "\n", present, lock->doubt_until);
}

void lock_release(struct lock *lock, bool served)
{
    if (lock->created && !served)
        unlink(lock->path);
    close(lock->fd);
    free(lock->path);
}
