/* A checkpoint copies the write-ahead log into the database, so that the log can start again.
 *
 * It cannot finish while a reader uses the log. With readers that overlap, one always does, unless
 * writing pauses: those that begin once all is copied leave the log alone. So the writer tries
 * without waiting while the log is short, and waits for the readers once it is long. */
#include "common/base/clock.h"
#include "log/log.h"
#include "store/database/migrations.h"
#include "store/file/pairing.h"
#include "store/file/served.h"
#include "store/file/upkeep.h"

#include <assert.h>
#include <poll.h>
#include <stdio.h>

/* A frame is a page of 4 KiB. */
enum {
    FRAMES_BETWEEN_TRIES = 4000,
    FRAMES_BETWEEN_EARLY_TRIES = 400,
    LONG_LOG_FRAMES = 10000,
    PATIENCE_MS = 10000,
    RETRY_MS = 2,
    /* A reader that outlasts our patience, such as a large backup, must not keep writes waiting. */
    IMPATIENT_MS = 60000,
};

static int count_frames(void *served, sqlite3 *db, const char *name, int frames)
{
    (void)db, (void)name;
    ((struct served *)served)->log_frames = frames;
    return SQLITE_OK;
}

/* pairing.h says what a stamp is for. One that fails is no loss: the next follows the last that
 * was stored. */
static void set_stamp(struct store *store)
{
    uint32_t previous = (uint32_t)sql_integer(store, "PRAGMA schema_version", NULL);
    char sql[64];
    snprintf(sql, sizeof sql, "PRAGMA schema_version = %u", stamp_after(previous));
    sql_script(store, sql);
    store_finish(store);
}

void checkpoints_begin(struct store *store)
{
    sqlite3_wal_hook(store->db, count_frames, store->served);
    store->served->checkpoint_at = FRAMES_BETWEEN_TRIES;
    watch_note_stamp(store);
    set_stamp(store);
}

bool checkpoint(struct store *store, int patience_ms)
{
    assert(sqlite3_get_autocommit(store->db) && !store->failed);
    if (!watch_contents_are_ours(store))
        return false;
    set_stamp(store);
    /* We wait in our own way. SQLite's would wait for one lock, which newer readers may share. */
    sqlite3_busy_timeout(store->db, 0);
    int64_t until = clock_steady() + patience_ms;
    int code;
    for (;;) {
        code = sqlite3_wal_checkpoint_v2(store->db, "main", SQLITE_CHECKPOINT_RESTART, NULL, NULL);
        if (code != SQLITE_BUSY || clock_steady() >= until)
            break;
        poll(NULL, 0, RETRY_MS);
    }
    sqlite3_busy_timeout(store->db, BUSY_MS);
    watch_note_stamp(store);
    if (code == SQLITE_BUSY && patience_ms == PATIENCE_MS)
        LOG_WARNING("wal_held_back", {"advice", "a long read, such as a backup or an open sqlite3, "
                                                "makes the -wal file grow until it ends"});
    set_stamp(store);
    return code == SQLITE_OK;
}

static void shorten_log(struct store *store)
{
    struct served *served = store->served;
    bool waits =
        served->log_frames >= LONG_LOG_FRAMES && clock_steady() >= served->patient_again_at;
    if (checkpoint(store, waits ? PATIENCE_MS : 0))
        served->patient_again_at = 0;
    else if (waits)
        served->patient_again_at = clock_steady() + IMPATIENT_MS;
    served->checkpoint_at = served->log_frames + FRAMES_BETWEEN_TRIES;
    if (served->log_frames < LONG_LOG_FRAMES && served->checkpoint_at > LONG_LOG_FRAMES)
        served->checkpoint_at = LONG_LOG_FRAMES;
}

void store_tend_files(struct store *store)
{
    struct served *served = store->served;
    if (served->is_misplaced && !served->was_salvaged)
        served->was_salvaged = checkpoint(store, 0);
    else if (served->log_frames >= served->checkpoint_at)
        shorten_log(store);
}

void store_shorten_log_early(struct store *store)
{
    struct served *served = store->served;
    int since_last_try = served->log_frames - (served->checkpoint_at - FRAMES_BETWEEN_TRIES);
    if (!served->is_misplaced && served->log_frames < FRAMES_BETWEEN_TRIES &&
        since_last_try >= FRAMES_BETWEEN_EARLY_TRIES)
        shorten_log(store);
}

void store_probe(struct store *store)
{
    char sql[64];
    snprintf(sql, sizeof sql, "PRAGMA user_version = %d", (int)latest_format());
    sql_begin_write(store);
    sql_script(store, sql);
}
