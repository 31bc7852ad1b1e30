/* Opening, recognising and copying the database file. */
#include "common/base/memory.h"
#include "store/database/migrations.h"
#include "store/database/sql.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <sodium.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

enum { BUSY_MS = 5000 };

static struct store *connect_to(const char *path, int flags, struct buffer *why)
{
    struct store *store = allocate(1, sizeof *store);
    store->lock_fd = -1;
    if (sqlite3_open_v2(path, &store->db, flags | SQLITE_OPEN_NOMUTEX, NULL) != SQLITE_OK) {
        int cause = sqlite3_system_errno(store->db);
        buffer_text(why, cause ? strerror(cause) : sqlite3_errmsg(store->db));
        store_close(store);
        return NULL;
    }
    /* Absolute and with links followed, so that every spelling of the path meets the same lock. */
    store->path = copy_text(sqlite3_db_filename(store->db, "main"));
    sqlite3_busy_timeout(store->db, BUSY_MS);
    return store;
}

static char *beside(const struct store *store, const char *suffix)
{
    struct buffer path = {0};
    buffer_printf(&path, "%s%s", store->path, suffix);
    return buffer_take(&path);
}

/* On a file of its own, because closing any descriptor of the database drops SQLite's locks. */
static bool lock(struct store *store, struct buffer *why)
{
    char *path = beside(store, ".lock");
    store->lock_fd = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0600);
    bool locked = store->lock_fd >= 0 && !flock(store->lock_fd, LOCK_EX | LOCK_NB);
    if (!locked && errno == EWOULDBLOCK)
        buffer_text(why, "it is in use by another ocbad. Stop that one, or choose another --db");
    else if (!locked)
        buffer_printf(why, "cannot lock %s: %s", path, strerror(errno));
    free(path);
    return locked;
}

static bool recognise(struct store *store, struct buffer *why)
{
    int64_t owner = sql_integer(store, "PRAGMA application_id", NULL);
    int64_t format = sql_integer(store, "PRAGMA user_version", NULL);
    int64_t tables = sql_integer(store, "SELECT count(*) FROM sqlite_master", NULL);
    bool blank = !owner && !format && !tables;
    if (store->failed && sqlite3_errcode(store->db) != SQLITE_NOTADB)
        buffer_text(why, store->error);
    else if (store->failed || (!blank && (owner != APPLICATION_ID || format < 1)))
        buffer_text(why, "it is not an ocbad database. Choose another --db");
    else if (format > latest_format())
        buffer_printf(why,
                      "a newer ocbad wrote it (format %" PRId64 "; this one reads up to %" PRId64
                      "). Upgrade ocbad",
                      format, latest_format());
    else
        return true;
    return false;
}

/* A backup is the one file of ours that keeps no write-ahead log. Workers may still hold leases
 * from after it was taken, so their ids must not be handed out again. The leap is random in case
 * one backup is restored twice. */
static void skip_lost_leases(struct store *store)
{
    enum { LEAP = 1000000000 };
    if (!sql_integer(store,
                     "SELECT 1 FROM pragma_user_version, pragma_journal_mode WHERE user_version "
                     "AND journal_mode != 'wal'",
                     NULL))
        return;
    int64_t leap = LEAP + (int64_t)randombytes_uniform(LEAP);
    sql_write(store, "INSERT OR IGNORE INTO lease_floors VALUES ('*', 0)", NULL);
    sql_write(store, "UPDATE lease_floors SET last_lease = last_lease + ?", VALUES(INT(leap)));
    sql_write(store, "UPDATE studies SET last_lease = last_lease + ?", VALUES(INT(leap)));
    if (!store_finish(store))
        store->failed = true; /* for the caller to find, with its error */
}

static bool prepare(struct store *store, struct buffer *why)
{
    if (sqlite3_db_readonly(store->db, "main"))
        store_fail(store, "it is read-only");
    skip_lost_leases(store);
    struct rows mode = sql_read(store, "PRAGMA journal_mode = WAL", NULL);
    while (rows_next(&mode))
        if (strcmp(row_text(&mode), "wal") != 0)
            store_fail(store, "its file system cannot hold a write-ahead log");
    sql_script(store, "PRAGMA synchronous = FULL; PRAGMA journal_size_limit = 67108864;"
                      "PRAGMA wal_autocheckpoint = 4000;" WRITER_CACHE ";"
                      "PRAGMA temp_store = MEMORY; PRAGMA secure_delete = FAST");
    migrate(store);
    if (store_finish(store))
        return true;
    buffer_text(why, store->error);
    return false;
}

struct store *store_open(const char *path, struct buffer *why)
{
    /* Its allocation statistics take a global lock. This does nothing once SQLite has started. */
    sqlite3_config(SQLITE_CONFIG_MEMSTATUS, 0);
    /* So that ":memory:" and "file:" are file names like any other. */
    struct buffer plain = {0};
    buffer_printf(&plain, "%s%s", *path == '/' ? "" : "./", path);
    struct store *store = connect_to(plain.data, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE, why);
    buffer_free(&plain);
    if (store && !(lock(store, why) && recognise(store, why) && prepare(store, why))) {
        store_close(store);
        return NULL;
    }
    return store;
}

struct store *store_open_reader(const struct store *writer, struct buffer *why)
{
    struct store *store = connect_to(writer->path, SQLITE_OPEN_READONLY, why);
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

void store_close(struct store *store)
{
    if (!store)
        return;
    sql_forget_statements(store);
    sqlite3_close(store->db);
    if (store->lock_fd >= 0)
        close(store->lock_fd);
    free(store->batch);
    free(store->path);
    free(store);
}

int store_backup(struct store *store)
{
    char *path = beside(store, ".backup-in-progress");
    unlink(path);
    store_finish(store); /* VACUUM takes its own snapshot, outside any transaction */
    sql_integer(store, "VACUUM INTO ?", VALUES(TEXT(path)));
    int fd = store->failed ? -1 : open(path, O_RDONLY | O_CLOEXEC);
    if (fd < 0)
        store_fail(store, strerror(errno));
    unlink(path);
    free(path);
    return fd;
}
