/* Opening, recognising and closing a database. */
#include "common/base/memory.h"
#include "store/database/migrations.h"
#include "store/file/pairing.h"
#include "store/file/paths.h"
#include "store/file/served.h"
#include "store/file/upkeep.h"

#include <errno.h>
#include <inttypes.h>
#include <sodium.h>
#include <stdlib.h>
#include <unistd.h>

/* `path` is resolved. `name` is the same, or a URI. */
static struct store *connect_to(const char *path, const char *name, int flags, struct buffer *why)
{
    struct store *store = allocate(1, sizeof *store);
    if (sqlite3_open_v2(name, &store->db, flags | SQLITE_OPEN_NOMUTEX, NULL) != SQLITE_OK) {
        int cause = sqlite3_system_errno(store->db);
        buffer_text(why, cause ? strerror(cause) : sqlite3_errmsg(store->db));
        store_close(store);
        return NULL;
    }
    store->path = copy_text(path);
    sqlite3_busy_timeout(store->db, BUSY_MS);
    return store;
}

enum blank { BLANK_IS_NEW, BLANK_IS_FOREIGN };

static bool recognise(struct store *store, enum blank blank, struct buffer *why)
{
    int64_t owner = sql_integer(store, "PRAGMA application_id", NULL);
    int64_t format = sql_integer(store, "PRAGMA user_version", NULL);
    int64_t tables = sql_integer(store, "SELECT count(*) FROM sqlite_master", NULL);
    bool is_new = blank == BLANK_IS_NEW && !owner && !format && !tables;
    bool is_ours = owner == APPLICATION_ID && format >= 1;
    if (store->failed && sqlite3_errcode(store->db) != SQLITE_NOTADB)
        buffer_printf(why, "%s%s",
                      store->fault == FAULT_CORRUPT ? "it is corrupt or cut short: " : "",
                      store->error);
    else if (store->failed || !(is_new || is_ours))
        buffer_printf(why, "it is not an ocbad database%s",
                      blank == BLANK_IS_NEW ? ". Choose another --db" : "");
    else if (format > latest_format())
        buffer_printf(why,
                      "a newer ocbad wrote it (format %" PRId64 "; this one reads up to %" PRId64
                      "). Upgrade ocbad",
                      format, latest_format());
    else
        return true;
    return false;
}

static void configure(struct store *store)
{
    if (sqlite3_db_readonly(store->db, "main"))
        sql_fail(store, FAULT_STORAGE, "it is read-only");
    struct rows mode = sql_read(store, "PRAGMA journal_mode = WAL", NULL);
    while (rows_next(&mode))
        if (strcmp(row_text(&mode), "wal") != 0)
            sql_fail(store, FAULT_STORAGE, "its file system cannot hold a write-ahead log");
    /* A log that one large write has stretched is cut back to 48 MiB when it starts again. */
    sql_script(store,
               "PRAGMA synchronous = FULL; PRAGMA journal_size_limit = 50331648;" WRITER_CACHE
               "; PRAGMA temp_store = MEMORY; PRAGMA secure_delete = FAST");
}

static bool begin_serving(struct store *store, const struct lock *lock, struct buffer *why)
{
    struct served *served = store->served = allocate(1, sizeof *served);
    served->lock = *lock;
    randombytes_buf(&served->run, sizeof served->run);
    lock_erase_note(&served->lock);
    scratch_remove_all(store->path);
    checkpoints_begin(store);
    migrate(store);
    served->last_old_study = sql_integer(store, "SELECT max(id) FROM studies", NULL);
    watch_begin(store);
    if (!store_finish(store)) {
        buffer_text(why, store->error);
        return false;
    }
    /* From here on, no copy from before this start passes for the file that the log continues. */
    checkpoint(store, 0);
    return true;
}

/* The lock becomes the store's, or is released. */
static struct store *open_locked(const char *path, struct lock *lock, struct buffer *why)
{
    lock_read_note(lock, path);
    struct store *store = NULL;
    if (pairing_check(path, why))
        store = connect_to(path, path, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE, why);
    bool usable = store && recognise(store, BLANK_IS_NEW, why);
    if (usable) {
        configure(store);
        usable = store_finish(store);
        if (!usable)
            buffer_text(why, store->error);
    }
    if (usable && begin_serving(store, lock, why))
        return store;
    store_close(store);
    if (!usable)
        lock_release(lock, false);
    return NULL;
}

struct store *store_open(const char *given, struct buffer *why)
{
    /* Its allocation statistics take a global lock. This does nothing once SQLite has started. */
    sqlite3_config(SQLITE_CONFIG_MEMSTATUS, 0);
    char *path = path_resolve(given, why);
    struct lock lock;
    struct store *store =
        path && lock_take(&lock, path, why) ? open_locked(path, &lock, why) : NULL;
    free(path);
    return store;
}

struct store *store_open_reader(const struct store *other, struct buffer *why)
{
    struct store *store = connect_to(other->path, other->path, SQLITE_OPEN_READONLY, why);
    if (!store)
        return NULL;
    /* Also opens the log now, while descriptors are sure to be free. */
    sql_script(store, "PRAGMA cache_size = -512; SELECT count(*) FROM sqlite_master");
    if (store_finish(store))
        return store;
    buffer_text(why, store->error);
    store_close(store);
    return NULL;
}

/* To read a file that is at rest, SQLite makes a log beside it. Only a connection that may write
 * removes the log again, and where none can be made the file must be declared immutable. */
static char *uri_to_read(const char *path)
{
    char *log = path_beside(path, "-wal"), *folder = path_folder(path);
    const char *mode = "immutable=1";
    if (access(log, F_OK) == 0)
        mode = "mode=ro";
    else if (access(path, W_OK) == 0 && access(folder, W_OK) == 0)
        mode = "mode=rw";
    free(log);
    free(folder);
    struct buffer uri = {0};
    buffer_text(&uri, "file:");
    for (const char *at = path; *at; at++)
        buffer_printf(&uri, strchr("%?#", *at) ? "%%%02X" : "%c", *at);
    buffer_printf(&uri, "?%s", mode);
    return buffer_take(&uri);
}

/* A daemon's checkpoint can fall between our reading the database and its log. */
static bool pairs_at_some_try(const char *path, struct buffer *why)
{
    enum { TRIES = 3 };
    for (int tried = 0; tried < TRIES; tried++) {
        buffer_free(why);
        if (pairing_check(path, why))
            return true;
    }
    return false;
}

struct store *store_open_to_read(const char *given, struct buffer *why)
{
    char *path = realpath(given, NULL);
    struct store *store = NULL;
    if (!path || access(path, R_OK) != 0) {
        buffer_text(why, strerror(errno));
    } else if (pairs_at_some_try(path, why)) {
        char *uri = uri_to_read(path);
        store = connect_to(path, uri, SQLITE_OPEN_READWRITE | SQLITE_OPEN_URI, why);
        free(uri);
    }
    free(path);
    if (!store)
        return NULL;
    /* The file may have come from anywhere. */
    sql_script(store, "PRAGMA trusted_schema = OFF; PRAGMA cell_size_check = ON");
    if (recognise(store, BLANK_IS_FOREIGN, why))
        return store;
    store_close(store);
    return NULL;
}

struct store *store_open_unshared(const char *path, struct buffer *why)
{
    struct store *store = connect_to(path, path, SQLITE_OPEN_READWRITE, why);
    if (!store)
        return NULL;
    sql_script(store, "PRAGMA journal_mode = MEMORY; PRAGMA synchronous = OFF;"
                      "PRAGMA trusted_schema = OFF");
    migrate(store);
    if (store_finish(store))
        return store;
    buffer_text(why, store->error);
    store_close(store);
    return NULL;
}

enum store_past store_past(const struct store *writer)
{
    return writer->served->lock.past;
}

/* Closes the connection too. */
static void end_serving(struct store *store)
{
    struct served *served = store->served;
    store_verify_files(store);
    bool in_place = !store->failed;
    /* Closing makes a checkpoint, which would lay the log over a file that is not ours. */
    if (!watch_contents_are_ours(store))
        sqlite3_db_config(store->db, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
    sqlite3_close(store->db);
    if (in_place)
        lock_write_note(&served->lock, store->path);
    lock_release(&served->lock, true);
    watch_end(served);
    free(served);
}

void store_close(struct store *store)
{
    if (!store)
        return;
    sql_forget_statements(store);
    if (store->served)
        end_serving(store);
    else
        sqlite3_close(store->db);
    free(store->batch);
    free(store->path);
    free(store);
}
