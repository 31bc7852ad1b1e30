/* Linked into a second copy of the daemon, to make its disk and its clock misbehave.
 *
 * FAULT_CONTROL names a file that the test and this code both map (see faulty.py).
 * With FAULT_SHADOW set, each database file has a shadow, NAME.synced, that gets writes only when
 * they are synced: it is what would be left after a power cut.
 * FAULT_PRAGMA runs on each connection, and the daemon's own PRAGMA synchronous is then ignored. */
#include "common/base/buffer.h"
#include "common/base/memory.h"

#include <fcntl.h>
#include <sqlite3.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

static struct control {
    _Atomic int64_t operations; /* writes, truncations and syncs so far */
    _Atomic int64_t first_to_fail, last_to_fail, error;
    _Atomic int64_t clock_offset; /* seconds */
} * control;

struct unsynced {
    int64_t offset;
    size_t length; /* 0 for a truncation */
    void *bytes;
};

/* Follows SQLite's own structure for the file, whose methods it replaces. */
struct extra {
    sqlite3_io_methods methods;
    const sqlite3_io_methods *real;
    char *shadow;
    struct unsynced *changes;
    size_t count, capacity;
};

static sqlite3_vfs *real_vfs;

static struct extra *extra_of(sqlite3_file *file)
{
    return (struct extra *)((char *)file + real_vfs->szOsFile);
}

static int injected_error(void)
{
    int64_t operation = ++control->operations;
    bool fails = operation >= control->first_to_fail && operation <= control->last_to_fail;
    return fails ? (int)control->error : SQLITE_OK;
}

static void remember(struct extra *extra, int64_t offset, const void *bytes, size_t length)
{
    if (!extra->shadow)
        return;
    extra->changes =
        grow(extra->changes, &extra->capacity, extra->count + 1, sizeof *extra->changes);
    extra->changes[extra->count++] = (struct unsynced){
        offset, length, length ? memcpy(allocate(length, 1), bytes, length) : NULL};
}

static void forget_changes(struct extra *extra)
{
    while (extra->count)
        free(extra->changes[--extra->count].bytes);
}

static void update_shadow(struct extra *extra)
{
    int fd = open(extra->shadow, O_WRONLY | O_CREAT, 0600);
    for (const struct unsynced *at = extra->changes; at && at < extra->changes + extra->count; at++)
        if (at->length ? pwrite(fd, at->bytes, at->length, at->offset) < 0
                       : ftruncate(fd, at->offset))
            abort();
    close(fd);
    forget_changes(extra);
}

static int write_file(sqlite3_file *file, const void *bytes, int length, sqlite3_int64 offset)
{
    int error = injected_error();
    /* A failed write may still have written a part. */
    length = error ? length / 2 : length;
    remember(extra_of(file), offset, bytes, (size_t)length);
    int result = extra_of(file)->real->xWrite(file, bytes, length, offset);
    return error ? error : result;
}

static int truncate_file(sqlite3_file *file, sqlite3_int64 size)
{
    int error = injected_error();
    if (error)
        return error;
    remember(extra_of(file), size, NULL, 0);
    return extra_of(file)->real->xTruncate(file, size);
}

static int sync_file(sqlite3_file *file, int flags)
{
    (void)flags; /* the shadow is the disk here, so no real sync is needed */
    int error = injected_error();
    if (!error && extra_of(file)->shadow)
        update_shadow(extra_of(file));
    return error;
}

static int close_file(sqlite3_file *file)
{
    struct extra *extra = extra_of(file);
    forget_changes(extra);
    free(extra->changes);
    free(extra->shadow);
    return extra->real->xClose(file);
}

static char *shadow_of(const char *name)
{
    struct buffer path = {0};
    buffer_printf(&path, "%s.synced", name);
    return buffer_take(&path);
}

static int open_file(sqlite3_vfs *vfs, const char *name, sqlite3_file *file, int flags, int *out)
{
    (void)vfs;
    int result = real_vfs->xOpen(real_vfs, name, file, flags, out);
    if (result != SQLITE_OK)
        return result;
    struct extra *extra = extra_of(file);
    *extra = (struct extra){*file->pMethods, file->pMethods};
    extra->shadow = name && getenv("FAULT_SHADOW") ? shadow_of(name) : NULL;
    extra->methods.xWrite = write_file;
    extra->methods.xTruncate = truncate_file;
    extra->methods.xSync = sync_file;
    extra->methods.xClose = close_file;
    file->pMethods = &extra->methods;
    return SQLITE_OK;
}

static int delete_file(sqlite3_vfs *vfs, const char *name, int sync_folder)
{
    (void)vfs;
    char *shadow = shadow_of(name);
    unlink(shadow);
    free(shadow);
    return real_vfs->xDelete(real_vfs, name, sync_folder);
}

static int ignore_synchronous(void *context, int action, const char *name, const char *value,
                              const char *database, const char *trigger)
{
    (void)context, (void)value, (void)database, (void)trigger;
    return action == SQLITE_PRAGMA && !strcmp(name, "synchronous") ? SQLITE_IGNORE : SQLITE_OK;
}

static int weaken(sqlite3 *db, char **error, const void *routines)
{
    (void)routines;
    int result = sqlite3_exec(db, getenv("FAULT_PRAGMA"), NULL, NULL, error);
    sqlite3_set_authorizer(db, ignore_synchronous, NULL);
    return result;
}

int __real_clock_gettime(clockid_t clock, struct timespec *now);
int __wrap_clock_gettime(clockid_t clock, struct timespec *now);

int __wrap_clock_gettime(clockid_t clock, struct timespec *now)
{
    int result = __real_clock_gettime(clock, now);
    if (clock == CLOCK_REALTIME)
        now->tv_sec += control->clock_offset;
    return result;
}

static void __attribute__((constructor)) install(void)
{
    static sqlite3_vfs faulty;
    const char *path = must(getenv("FAULT_CONTROL"));
    control =
        mmap(NULL, sizeof *control, PROT_READ | PROT_WRITE, MAP_SHARED, open(path, O_RDWR), 0);
    real_vfs = sqlite3_vfs_find(NULL);
    faulty = *real_vfs;
    faulty.zName = "faulty";
    faulty.szOsFile += sizeof(struct extra);
    faulty.xOpen = open_file;
    faulty.xDelete = delete_file;
    sqlite3_vfs_register(&faulty, 1);
    if (getenv("FAULT_PRAGMA"))
        sqlite3_auto_extension((void (*)(void))weaken);
}
