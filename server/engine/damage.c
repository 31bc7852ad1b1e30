/* Keeps the names of the damaged studies. There are few or none, so a list will do. */
#include "engine/damage.h"

#include "common/base/memory.h"
#include "log/log.h"

#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>

static atomic_int_fast64_t reports;
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static char **names;
static size_t count, capacity;

static bool is_listed(const char *study)
{
    for (size_t i = 0; i < count; i++)
        if (!strcmp(names[i], study))
            return true;
    return false;
}

void damage_report(const struct store *store, const char *study)
{
    assert(store_last_fault(store) == FAULT_CORRUPT);
    pthread_mutex_lock(&lock);
    if (study && !is_listed(study)) {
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

bool damage_is_in(const char *study)
{
    if (!reports || !study)
        return false;
    pthread_mutex_lock(&lock);
    bool listed = is_listed(study);
    pthread_mutex_unlock(&lock);
    return listed;
}

int64_t damage_count(void)
{
    return reports;
}
