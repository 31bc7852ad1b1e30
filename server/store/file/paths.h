/* The files around a database: their names, and scratch files for copies in the making. */
#ifndef STORE_FILE_PATHS_H
#define STORE_FILE_PATHS_H

#include "common/base/buffer.h"

#include <stdbool.h>
#include <sys/stat.h>

/* The caller frees each path that these return. */

/* Absolute and with links followed, as SQLite names the file, so that every spelling of a path
 * meets the same lock and the same log. The file need not exist. On failure, NULL, and says why. */
char *path_resolve(const char *path, struct buffer *why);
char *path_beside(const char *path, const char *suffix);
char *path_folder(const char *path);

/* Whether the path still leads to that file. */
bool path_is_file(const char *path, const struct stat *file);
/* Puts a file, or a folder's list of names, on disk. False, with errno set, on failure. */
bool path_sync(const char *path);

/* Creates an empty file, which only its owner can read, and opens it. It is beside the database,
 * or in the system's temporary folder if `database` is NULL. -1, with errno set, on failure. */
int scratch_create(const char *database, char **path);
/* Beside the database if it can be, and otherwise in the temporary folder. */
int scratch_create_anywhere(const char *database, char **path);
/* Removes it, with whatever SQLite has put beside it, and frees the path. NULL is ignored. */
void scratch_remove(char *path);
/* Removes those that a crash has left. The database's lock must be held. */
void scratch_remove_all(const char *database);

#endif
