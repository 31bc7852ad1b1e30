/* Notices when the files that SQLite has open are no longer the ones at their paths. */
#include "store/file/pairing.h"
#include "store/file/paths.h"
#include "store/file/served.h"
#include "store/file/upkeep.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/statvfs.h>

static const struct {
    const char *suffix, *name;
} parts[PART_COUNT] = {
    [PART_DATABASE] = {"", "the database file"},
    [PART_LOG] = {"-wal", "the database's -wal file"},
    [PART_INDEX] = {"-shm", "the database's -shm file"},
};

/* Through SQLite's own descriptor, since closing another would drop its locks. A file that is too
 * short reads as zeros. False if it cannot be read at all. */
static bool read_stamp(struct store *store, uint32_t *stamp)
{
    sqlite3_file *file = NULL;
    unsigned char header[DATABASE_HEADER_SIZE] = {0};
    sqlite3_file_control(store->db, "main", SQLITE_FCNTL_FILE_POINTER, &file);
    int code = file->pMethods->xRead(file, header, sizeof header, 0);
    *stamp = stamp_in_header(header);
    return code == SQLITE_OK || code == SQLITE_IOERR_SHORT_READ;
}

void watch_note_stamp(struct store *store)
{
    uint32_t stamp;
    if (read_stamp(store, &stamp))
        store->served->stamp_in_file = stamp;
}

void watch_begin(struct store *store)
{
    for (int i = 0; i < PART_COUNT; i++) {
        struct part *part = &store->served->parts[i];
        part->path = path_beside(store->path, parts[i].suffix);
        stat(part->path, &part->identity);
    }
}

void watch_end(struct served *served)
{
    for (int i = 0; i < PART_COUNT; i++)
        free(served->parts[i].path);
}

bool watch_contents_are_ours(struct store *store)
{
    /* Each change of the schema by another program, such as VACUUM, adds one to the cookie. */
    enum { MOST_OUTSIDE_CHANGES = 100 };
    uint32_t stamp;
    if (!read_stamp(store, &stamp) || stamp == store->served->stamp_in_file)
        return true;
    /* Another program may have made a checkpoint, which brings the latest stamp into the file. */
    sqlite3_stmt *query = NULL;
    sqlite3_prepare_v2(store->db, "PRAGMA schema_version", -1, &query, NULL);
    bool is_latest = sqlite3_step(query) == SQLITE_ROW &&
                     (uint32_t)sqlite3_column_int(query, 0) - stamp <= MOST_OUTSIDE_CHANGES;
    sqlite3_finalize(query);
    if (is_latest)
        store->served->stamp_in_file = stamp;
    return is_latest;
}

/* Says what is amiss, unless all is well. */
static bool find_misplaced(struct store *store, char *text, size_t size)
{
    struct served *served = store->served;
    for (int i = 0; i < PART_COUNT; i++) {
        if (!path_is_file(served->parts[i].path, &served->parts[i].identity)) {
            snprintf(text, size, "%s was deleted, moved or replaced", parts[i].name);
            return true;
        }
    }
    if (!watch_contents_are_ours(store))
        snprintf(text, size, "another file was copied over the database file");
    else if (!lock_keep(&served->lock))
        snprintf(text, size, "the .lock file was deleted, and another ocbad now has the database");
    else
        return false;
    return true;
}

void store_verify_files(struct store *store)
{
    char text[sizeof store->error];
    store->served->is_misplaced = find_misplaced(store, text, sizeof text);
    if (!store->served->is_misplaced) {
        store->served->was_salvaged = false;
        return;
    }
    store->failed = false; /* this is the cause of any error so far */
    sql_fail(store, FAULT_MISPLACED, text);
}

static int64_t size_of(const char *database, const char *suffix)
{
    char *path = path_beside(database, suffix);
    struct stat file;
    int64_t size = stat(path, &file) == 0 ? file.st_size : -1;
    free(path);
    return size;
}

struct file_sizes store_file_sizes(const struct store *store)
{
    char *folder = path_folder(store->path);
    struct statvfs disk;
    bool known = statvfs(folder, &disk) == 0;
    free(folder);
    return (struct file_sizes){size_of(store->path, ""), size_of(store->path, "-wal"),
                               known ? (int64_t)(disk.f_bavail * disk.f_frsize) : -1};
}
