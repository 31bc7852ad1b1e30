/* Builds paths, and makes and removes scratch files. */
#include "store/file/paths.h"

#include "common/base/memory.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <sqlite3.h>
#include <stdlib.h>
#include <unistd.h>

#define SCRATCH_SUFFIX ".backup-in-progress"

char *path_resolve(const char *path, struct buffer *why)
{
    sqlite3_vfs *system = must(sqlite3_vfs_find(NULL));
    char *resolved = allocate((size_t)system->mxPathname + 1, 1);
    errno = ENAMETOOLONG; /* the one failure for which no system call sets it */
    int code = system->xFullPathname(system, path, system->mxPathname + 1, resolved);
    if (code == SQLITE_OK || code == SQLITE_OK_SYMLINK)
        return resolved;
    buffer_text(why, strerror(errno));
    free(resolved);
    return NULL;
}

char *path_beside(const char *path, const char *suffix)
{
    struct buffer beside = {0};
    buffer_printf(&beside, "%s%s", path, suffix);
    return buffer_take(&beside);
}

char *path_folder(const char *path)
{
    char *copy = copy_text(path);
    char *folder = copy_text(dirname(copy));
    free(copy);
    return folder;
}

bool path_is_file(const char *path, const struct stat *file)
{
    struct stat found;
    return stat(path, &found) == 0 && found.st_dev == file->st_dev && found.st_ino == file->st_ino;
}

bool path_sync(const char *path)
{
    int fd = open(path, O_RDONLY | O_CLOEXEC);
    if (fd < 0)
        return false;
    /* Some file systems cannot sync a folder. */
    bool synced = fsync(fd) == 0 || errno == EINVAL;
    int cause = errno;
    close(fd);
    errno = cause;
    return synced;
}

int scratch_create(const char *database, char **path)
{
    const char *temporary = getenv("TMPDIR");
    if (database)
        *path = path_beside(database, SCRATCH_SUFFIX "-XXXXXX");
    else
        *path = path_beside(temporary && *temporary == '/' ? temporary : "/tmp", "/ocbad-XXXXXX");
    int fd = mkostemp(*path, O_CLOEXEC);
    if (fd < 0) {
        int cause = errno;
        free(*path);
        *path = NULL;
        errno = cause;
    }
    return fd;
}

int scratch_create_anywhere(const char *database, char **path)
{
    int fd = scratch_create(database, path);
    return fd >= 0 ? fd : scratch_create(NULL, path);
}

void scratch_remove(char *path)
{
    static const char *const suffixes[] = {"", "-journal", "-wal", "-shm"};
    for (size_t i = 0; path && i < COUNT_OF(suffixes); i++) {
        char *file = path_beside(path, suffixes[i]);
        unlink(file);
        free(file);
    }
    free(path);
}

void scratch_remove_all(const char *database)
{
    char *folder_path = path_folder(database);
    char *prefix = path_beside(strrchr(database, '/') + 1, SCRATCH_SUFFIX);
    DIR *folder = opendir(folder_path);
    for (const struct dirent *entry; folder && (entry = readdir(folder));)
        if (!strncmp(entry->d_name, prefix, strlen(prefix)))
            unlinkat(dirfd(folder), entry->d_name, 0);
    if (folder)
        closedir(folder);
    free(prefix);
    free(folder_path);
}
