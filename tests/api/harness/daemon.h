/* The real daemon ($OCBAD, or build/ocbad) on a free loopback port and a temporary database. */
#ifndef HARNESS_DAEMON_H
#define HARNESS_DAEMON_H

#include <stdbool.h>
#include <sys/types.h>

struct daemon {
    /* Set before a start. Both lists end at the first NULL, and the flags come last. */
    const char *flags[8];
    const char *environment[4]; /* NAME=VALUE */

    char folder[200], database[256], log[256];
    char url[64];
    int port; /* a restart keeps it */
    pid_t pid;
};

/* Makes the folder. daemon_remove stops the daemon if it runs, and deletes the folder. */
void daemon_init(struct daemon *daemon);
void daemon_remove(struct daemon *daemon);

/* Returns once it listens. */
void daemon_start(struct daemon *daemon);
/* Requires that it exits with an error instead of listening. The reason is in its log. */
void daemon_start_refused(struct daemon *daemon);
/* SIGTERM. Requires exit 0 and no sanitizer report. */
void daemon_stop(struct daemon *daemon);
/* SIGKILL. Requires that it was still running, with no sanitizer report. */
void daemon_kill(struct daemon *daemon);
/* Between these, connections and requests queue in the kernel, and then arrive all at once. */
void daemon_freeze(const struct daemon *daemon);
void daemon_thaw(const struct daemon *daemon);

/* Whether the file, text or binary, holds this text. A file that does not exist holds none. */
bool file_holds(const char *path, const char *text);
void file_write(const char *path, const char *bytes, size_t length);

/* Runs SQL on a file that no daemon has open. Returns the last row's first column, to free. */
char *database_query(const char *path, const char *sql);

#endif
