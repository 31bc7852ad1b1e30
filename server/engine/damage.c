/* Keeps the names of the damaged studies. There are few or none, so a list will do. */
#include "engine/damage.h"

#include "common/base/memory.h"
#include "log/log.h"

#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

static atomic_int_fast64_t reports;
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static char **names;
static size_t count, capacity;

/* `count` if it is not listed. */
static size_t place_of(const char *study)
{
    size_t place = 0;
    while (place < count && strcmp(names[place], study) != 0)
        place++;
    return place;
}

void damage_report(const struct store *store, const char *study)
{
    assert(store_last_fault(store) == FAULT_CORRUPT);
    pthread_mutex_lock(&lock);
    if (study && place_of(study) == count) {
        names = grow(names, &capacity, count + 1, sizeof *names);
        names[count++] = copy_text(study);
    }
    pthread_mutex_unlock(&lock);
    reports++;
    LOG_ERROR("storage_corrupt", {"study", study ? study : "*"}, {"error", store_last_error(store)},
              {"advice", "run ocbad --check on the database"});
}

bool damage_report_if_any(const struct store *store, const char *study)
{
    bool corrupt = store_failed(store) && store_last_fault(store) == FAULT_CORRUPT;
    if (corrupt)
        damage_report(store, study);
    return corrupt;
}

void damage_forget(const char *study)
{
    pthread_mutex_lock(&lock);
    size_t place = place_of(study);
    if (place < count) {
        free(names[place]);
        names[place] = names[--count];
    }
    pthread_mutex_unlock(&lock);
}

bool damage_is_in(const char *study)
{
    if (!reports || !study)
        return false;
    pthread_mutex_lock(&lock);
    bool listed = place_of(study) < count;
    pthread_mutex_unlock(&lock);
    return listed;
}

int64_t damage_count(void)
{
    return reports;
}
