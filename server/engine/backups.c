/* Makes, checks and prunes the scheduled backups. */
#include "engine/backups.h"

#include "common/base/clock.h"
#include "common/base/memory.h"
#include "log/log.h"
#include "store/file/check.h"
#include "store/file/copies.h"
#include "store/file/paths.h"

#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#define TIME_FORMAT "%Y%m%dT%H%M%SZ.db"
#define PARTIAL "in-progress.partial"
#define DAMAGED "damaged.db"
enum { RETRY_SECONDS = 300, LONGEST_SLEEP_MS = 3600 * 1000 };

/* `ending` follows the stem. The caller frees the path. */
static char *path_of(const struct backups *backups, const char *ending)
{
    struct buffer path = {0};
    buffer_printf(&path, "%s/%s%s", backups->plan.folder, backups->stem, ending);
    return buffer_take(&path);
}

static char *path_at(const struct backups *backups, time_t time)
{
    char ending[64];
    strftime(ending, sizeof ending, TIME_FORMAT, gmtime_r(&time, &(struct tm){0}));
    return path_of(backups, ending);
}

static int newest_first(const void *a, const void *b)
{
    time_t first = *(const time_t *)a, second = *(const time_t *)b;
    return (first < second) - (first > second);
}

/* The times of the backups in the folder, newest first, for the caller to free. Any file that is
 * not named just as we would name it is none of ours. */
static time_t *list_backups(const struct backups *backups, size_t *count)
{
    size_t capacity = 1, stem_length = strlen(backups->stem);
    time_t *times = allocate(capacity, sizeof *times);
    *count = 0;
    DIR *folder = opendir(backups->plan.folder);
    for (const struct dirent *entry; folder && (entry = readdir(folder));) {
        struct tm parts = {0};
        if (strncmp(entry->d_name, backups->stem, stem_length) != 0 ||
            !strptime(entry->d_name + stem_length, TIME_FORMAT, &parts))
            continue;
        time_t time = timegm(&parts);
        char *ours = path_at(backups, time);
        if (!strcmp(strrchr(ours, '/') + 1, entry->d_name)) {
            times = grow(times, &capacity, *count + 1, sizeof *times);
            times[(*count)++] = time;
        }
        free(ours);
    }
    if (folder)
        closedir(folder);
    qsort(times, *count, sizeof *times, newest_first);
    return times;
}

/* The one just made stays even if the clock has been set back. And a daemon that was started on an
 * empty database by mistake must not push out the backups of the real one. */
static void prune(const struct backups *backups, time_t just_made, bool it_is_empty)
{
    size_t count;
    time_t *times = list_backups(backups, &count);
    int64_t kept = 1;
    for (size_t i = 0; i < count; i++) {
        if (times[i] == just_made || ++kept <= backups->plan.keep)
            continue;
        char *path = path_at(backups, times[i]);
        if (!it_is_empty || !store_count_studies_in(path))
            unlink(path);
        free(path);
    }
    free(times);
}

static bool fail(struct backups *backups, const char *error)
{
    if (!queue_finished(&backups->closing)) {
        backups->failures++;
        LOG_ERROR("backup_failed", {"folder", backups->plan.folder}, {"error", error});
    }
    return false;
}

/* It holds all of the other studies, so it is worth keeping; but it replaces no sound backup. */
static bool keep_damaged(struct backups *backups, const char *partial, const struct check *check)
{
    char *path = path_of(backups, DAMAGED);
    struct buffer error = {0};
    buffer_text(&error, "the copy is damaged");
    if (rename(partial, path) == 0)
        buffer_printf(&error, ", and is kept as %s", path);
    buffer_printf(&error, ": %s", check->faults.data);
    fail(backups, error.data);
    buffer_free(&error);
    free(path);
    return false;
}

static bool keep_sound(struct backups *backups, const char *partial, const struct check *check,
                       time_t time)
{
    char *path = path_at(backups, time);
    bool kept = rename(partial, path) == 0 && path_sync(backups->plan.folder);
    if (kept) {
        prune(backups, time, check->studies == 0);
        backups->last_at = (int64_t)time * 1000;
        LOG_INFO("backup_made", {"file", path}, {"studies", .number = check->studies},
                 {"values", .number = check->values});
    } else {
        fail(backups, strerror(errno));
    }
    free(path);
    return kept;
}

static bool back_up(struct backups *backups)
{
    time_t time = (time_t)(clock_now().wall / 1000);
    char *partial = path_of(backups, PARTIAL);
    struct check check = {0};
    bool damaged, made;
    store_back_up_to(backups->store, partial, &damaged);
    if (!store_finish(backups->store))
        made = fail(backups, store_last_error(backups->store));
    else if (!store_check_file(partial, &check))
        made = keep_damaged(backups, partial, &check);
    else
        made = keep_sound(backups, partial, &check, time);
    buffer_free(&check.faults);
    scratch_remove(partial);
    return made;
}

/* False if it is time to stop. */
static bool sleep_for(struct backups *backups, int64_t ms)
{
    for (int64_t until = clock_steady() + ms; ms > 0; ms = until - clock_steady()) {
        queue_take(&backups->closing, ms < LONGEST_SLEEP_MS ? (int)ms : LONGEST_SLEEP_MS);
        if (queue_finished(&backups->closing))
            break;
    }
    return !queue_finished(&backups->closing);
}

static void *back_up_until_closed(void *argument)
{
    struct backups *backups = argument;
    int64_t seconds = backups->plan.seconds;
    /* The schedule goes on from the last backup, so restarts neither delay nor multiply them. */
    int64_t age = clock_now().wall - backups->last_at;
    int64_t wait = age < 0 ? 0 : seconds * 1000 - age;
    while (sleep_for(backups, wait)) {
        bool made = back_up(backups);
        wait = 1000 * (made || seconds < RETRY_SECONDS ? seconds : RETRY_SECONDS);
    }
    return NULL;
}

/* "ocbad-" for /var/lib/ocbad/ocbad.db. */
static char *stem_for(const char *database)
{
    const char *slash = strrchr(database, '/');
    const char *name = slash ? slash + 1 : database, *dot = strrchr(name, '.');
    size_t length = dot && !strcmp(dot, ".db") ? (size_t)(dot - name) : strlen(name);
    struct buffer stem = {0};
    buffer_printf(&stem, "%.*s-", (int)length, name);
    return buffer_take(&stem);
}

bool backups_start(struct backups *backups, struct backup_plan plan, const char *database,
                   const struct store *store, struct buffer *why)
{
    if (!plan.folder)
        return true;
    char *inside = path_beside(plan.folder, "/.");
    bool usable =
        (mkdir(plan.folder, 0700) == 0 || errno == EEXIST) && !access(inside, W_OK | X_OK);
    if (!usable)
        buffer_text(why, strerror(errno));
    free(inside);
    if (!usable || !(backups->store = store_open_reader(store, why)))
        return false;
    backups->plan = plan;
    backups->stem = stem_for(database);
    scratch_remove(path_of(backups, PARTIAL));
    size_t count;
    time_t *times = list_backups(backups, &count);
    backups->last_at = count ? (int64_t)times[0] * 1000 : 0;
    free(times);
    queue_init(&backups->closing, -1);
    thread_start(&backups->thread, "backups", back_up_until_closed, backups);
    return true;
}

void backups_stop(struct backups *backups)
{
    if (!backups->plan.folder)
        return;
    queue_close(&backups->closing);
    store_interrupt(backups->store);
    pthread_join(backups->thread, NULL);
    queue_destroy(&backups->closing);
    store_close(backups->store);
    free(backups->stem);
}
