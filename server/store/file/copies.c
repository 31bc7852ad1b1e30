/* Makes backups and snapshots, and restores one. */
#include "store/file/copies.h"

#include "common/base/memory.h"
#include "store/database/sql.h"
#include "store/file/lock.h"
#include "store/file/paths.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

/* Within one read transaction, without looking inside the pages. SQLITE_DONE if it worked. */
static int copy_pages(struct store *store, const char *path)
{
    sqlite3 *target;
    int code = sqlite3_open(path, &target);
    if (code == SQLITE_OK)
        code = sqlite3_exec(target, "PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF", NULL,
                            NULL, NULL);
    if (code == SQLITE_OK) {
        sqlite3_backup *backup = sqlite3_backup_init(target, "main", store->db, "main");
        code = backup ? sqlite3_backup_step(backup, -1) : sqlite3_errcode(target);
        sqlite3_backup_finish(backup);
    }
    sqlite3_close(target);
    return code;
}

/* VACUUM leaves out the free pages, and with them what was deleted. */
static bool copy_contents(struct store *store, const char *path, bool *damaged)
{
    store_finish(store); /* VACUUM takes its own snapshot, outside any transaction */
    sql_integer(store, "VACUUM INTO ?", VALUES(TEXT(path)));
    *damaged = store_forgive_corruption(store);
    if (!*damaged)
        return !store_failed(store);
    int code = truncate(path, 0) == 0 ? copy_pages(store, path) : SQLITE_IOERR;
    if (code != SQLITE_DONE)
        sql_fail(store, FAULT_STORAGE, sqlite3_errstr(code));
    return !store_failed(store);
}

bool store_back_up_to(struct store *store, const char *path, bool *damaged)
{
    if (copy_contents(store, path, damaged) && !path_sync(path))
        sql_fail(store, FAULT_STORAGE, strerror(errno));
    return !store_failed(store);
}

static int back_up_to_scratch(struct store *store, const char *beside, bool *damaged)
{
    char *path;
    int fd = scratch_create(beside, &path);
    if (fd < 0) {
        sql_fail(store, FAULT_STORAGE, strerror(errno));
    } else if (!copy_contents(store, path, damaged)) {
        close(fd);
        fd = -1;
    }
    scratch_remove(path);
    return fd;
}

/* A backup is needed most when the database's folder is gone or its disk is full. */
int store_backup(struct store *store, bool *damaged)
{
    int fd = back_up_to_scratch(store, store->path, damaged);
    return fd >= 0 ? fd : back_up_to_scratch(store, NULL, damaged);
}

int store_open_scratch(const struct store *store)
{
    char *path;
    int fd = scratch_create_anywhere(store->path, &path);
    scratch_remove(path);
    return fd;
}

bool store_snapshot(const char *file, const char *copy, struct buffer *why)
{
    struct store *source = store_open_to_read(file, why);
    if (!source)
        return false;
    int code = copy_pages(source, copy);
    if (code == SQLITE_FULL)
        buffer_printf(why, "there is no room for a copy of it at %s. Set TMPDIR", copy);
    else if (code != SQLITE_DONE)
        buffer_text(why, sqlite3_errstr(code));
    store_close(source);
    return code == SQLITE_DONE;
}

/* An operator restores as root what the daemon's own user must then write. */
static void hand_to_owner(int fd, const char *database)
{
    char *folder = path_folder(database);
    struct stat model;
    if (geteuid() == 0 && (stat(database, &model) == 0 || stat(folder, &model) == 0) &&
        fchown(fd, model.st_uid, model.st_gid) != 0)
        perror("ocbad: cannot give the restored file to the folder's owner");
    free(folder);
}

static char *name_for_replaced(const char *database)
{
    time_t now = time(NULL);
    for (;; now++) {
        char suffix[64];
        strftime(suffix, sizeof suffix, ".replaced-%Y%m%dT%H%M%SZ",
                 gmtime_r(&now, &(struct tm){0}));
        char *name = path_beside(database, suffix), *log = path_beside(name, "-wal");
        bool is_free = access(name, F_OK) != 0 && access(log, F_OK) != 0;
        free(log);
        if (is_free)
            return name;
        free(name);
    }
}

/* Renames the database and its log together. The database goes first: if we are cut short, a log
 * without one stops the daemon from starting, where a database without its log would not. */
static bool move_database(const char *from, const char *to, bool *moved_any)
{
    static const char *const suffixes[] = {"", "-wal", "-shm", "-journal"};
    bool good = true;
    for (size_t i = 0; good && i < COUNT_OF(suffixes); i++) {
        char *source = path_beside(from, suffixes[i]), *target = path_beside(to, suffixes[i]);
        bool moved = rename(source, target) == 0;
        good = moved || errno == ENOENT;
        if (moved)
            *moved_any = true;
        free(source);
        free(target);
    }
    return good;
}

static bool put_in_place(const char *copy, const char *database, struct buffer *kept)
{
    char *aside = name_for_replaced(database), *folder = path_folder(database);
    bool moved_any = false;
    bool done = path_sync(copy) && move_database(database, aside, &moved_any) &&
                rename(copy, database) == 0;
    int cause = errno;
    if (!done)
        move_database(aside, database, &moved_any);
    else if (moved_any)
        buffer_text(kept, aside);
    path_sync(folder);
    free(aside);
    free(folder);
    errno = cause;
    return done;
}

static bool restore_locked(const char *backup, const char *database, struct buffer *kept,
                           struct buffer *why)
{
    char *copy;
    int fd = scratch_create(database, &copy);
    bool done = fd >= 0 && store_snapshot(backup, copy, why);
    if (done) {
        hand_to_owner(fd, database);
        done = put_in_place(copy, database, kept);
    }
    if (!done && !why->length)
        buffer_text(why, strerror(errno));
    if (fd >= 0)
        close(fd);
    scratch_remove(copy);
    return done;
}

bool store_restore(const char *backup, const char *database, struct buffer *kept,
                   struct buffer *why)
{
    char *path = path_resolve(database, why);
    if (!path)
        return false;
    struct stat file;
    bool exists = stat(path, &file) == 0, done = false;
    struct lock lock;
    if (exists && !S_ISREG(file.st_mode)) {
        buffer_text(why, "it is not a file");
    } else if (exists && path_is_file(backup, &file)) {
        buffer_text(why, "it is the backup itself");
    } else if (lock_take(&lock, path, why)) {
        done = restore_locked(backup, path, kept, why);
        lock_release(&lock, false);
    }
    free(path);
    return done;
}
