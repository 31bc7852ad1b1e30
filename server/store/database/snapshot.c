/* Copies page by page with SQLite's backup API, within one read transaction. */
#include "store/database/snapshot.h"

#include "common/base/memory.h"

#include <errno.h>
#include <libgen.h>
#include <sqlite3.h>
#include <stdlib.h>
#include <unistd.h>

enum { BUSY_MS = 10000 };

static bool has_log(const char *path)
{
    struct buffer log = {0};
    buffer_printf(&log, "%s-wal", path);
    bool exists = access(log.data, F_OK) == 0;
    buffer_free(&log);
    return exists;
}

static bool can_write_beside(const char *path)
{
    char *copy = copy_text(path);
    bool writable = access(path, W_OK) == 0 && access(dirname(copy), W_OK) == 0;
    free(copy);
    return writable;
}

/* To read a file that is at rest, SQLite makes a log beside it. Only a connection that may write
 * removes the log again, and where none can be made the file must be declared immutable. */
static const char *uri_options(const char *path)
{
    if (has_log(path))
        return "mode=ro";
    return can_write_beside(path) ? "mode=rw" : "immutable=1";
}

static int open_source(const char *path, sqlite3 **source)
{
    struct buffer uri = {0};
    buffer_text(&uri, "file:");
    for (const char *at = path; *at; at++)
        buffer_printf(&uri, strchr("%?#", *at) ? "%%%02X" : "%c", *at);
    buffer_printf(&uri, "?%s", uri_options(path));
    int code = sqlite3_open_v2(uri.data, source, SQLITE_OPEN_READWRITE | SQLITE_OPEN_URI, NULL);
    buffer_free(&uri);
    return code == SQLITE_OK ? sqlite3_busy_timeout(*source, BUSY_MS) : code;
}

static int copy_pages(sqlite3 *source, const char *copy)
{
    sqlite3 *target;
    int code = sqlite3_open(copy, &target);
    if (code == SQLITE_OK)
        code = sqlite3_exec(target, "PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF", NULL,
                            NULL, NULL);
    if (code == SQLITE_OK) {
        sqlite3_backup *backup = sqlite3_backup_init(target, "main", source, "main");
        code = backup ? sqlite3_backup_step(backup, -1) : sqlite3_errcode(target);
        sqlite3_backup_finish(backup);
    }
    sqlite3_close(target);
    return code;
}

bool store_snapshot(const char *file, const char *copy, struct buffer *why)
{
    char *path = realpath(file, NULL);
    if (!path || access(path, R_OK) != 0) {
        buffer_text(why, strerror(errno));
        free(path);
        return false;
    }
    sqlite3 *source;
    int code = open_source(path, &source);
    if (code == SQLITE_OK)
        code = copy_pages(source, copy);
    if (code == SQLITE_NOTADB)
        buffer_text(why, "it is not an ocbad database");
    else if (code == SQLITE_FULL)
        buffer_printf(why, "there is no room for a copy of it at %s. Set TMPDIR", copy);
    else if (code != SQLITE_DONE)
        buffer_text(why, sqlite3_errstr(code));
    sqlite3_close(source);
    free(path);
    return code == SQLITE_DONE;
}
