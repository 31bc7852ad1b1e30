/* The table behind intern.h, which counts the holds on each copy. */
#include "common/base/intern.h"

#include "common/base/memory.h"

#include <assert.h>
#include <pthread.h>
#include <search.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

struct constant {
    const void *bytes; /* its own `copy`; in a key for a search, the caller's */
    size_t size, holds;
    max_align_t copy[];
};

static _Thread_local struct {
    bool is_under_way;
    const void **held;
    size_t count, capacity;
} job;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static void *tree; /* of tsearch */

static int compare(const void *first, const void *second)
{
    const struct constant *a = first, *b = second;
    if (a->size != b->size)
        return a->size < b->size ? -1 : 1;
    return memcmp(a->bytes, b->bytes, a->size);
}

static struct constant *find_or_add(const void *bytes, size_t size)
{
    struct constant *const *found = tfind(&(struct constant){bytes, size}, &tree, compare);
    if (found)
        return *found;
    struct constant *added = allocate(1, sizeof *added + size);
    added->bytes = memcpy(added->copy, bytes, size);
    added->size = size;
    must(tsearch(added, &tree, compare));
    return added;
}

const void *intern(const void *bytes, size_t size)
{
    pthread_mutex_lock(&lock);
    struct constant *constant = find_or_add(bytes, size);
    constant->holds++;
    pthread_mutex_unlock(&lock);
    if (job.is_under_way) {
        job.held = grow(job.held, &job.capacity, job.count + 1, sizeof *job.held);
        job.held[job.count++] = constant->copy;
    }
    return constant->copy;
}

const char *intern_text(const char *text)
{
    return intern(text, strlen(text) + 1);
}

void intern_begin_job(void)
{
    assert(!job.is_under_way);
    job.is_under_way = true;
}

void intern_end_job(void)
{
    for (size_t i = 0; i < job.count; i++)
        intern_let_go(job.held[i]);
    free(job.held);
    memset(&job, 0, sizeof job);
}

static struct constant *constant_of(const void *copy)
{
    return (struct constant *)((const char *)copy - offsetof(struct constant, copy));
}

void intern_hold(const void *copy)
{
    if (!copy)
        return;
    pthread_mutex_lock(&lock);
    constant_of(copy)->holds++;
    pthread_mutex_unlock(&lock);
}

void intern_let_go(const void *copy)
{
    if (!copy)
        return;
    struct constant *constant = constant_of(copy);
    pthread_mutex_lock(&lock);
    if (--constant->holds == 0) {
        tdelete(constant, &tree, compare);
        free(constant);
    }
    pthread_mutex_unlock(&lock);
}
