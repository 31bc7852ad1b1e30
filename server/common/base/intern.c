/* The table behind intern.h. */
#include "common/base/intern.h"

#include "common/base/memory.h"

#include <pthread.h>
#include <search.h>
#include <string.h>

struct constant {
    const void *bytes;
    size_t size;
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static void *tree; /* of tsearch */

static int compare(const void *first, const void *second)
{
    const struct constant *a = first, *b = second;
    if (a->size != b->size)
        return a->size < b->size ? -1 : 1;
    return memcmp(a->bytes, b->bytes, a->size);
}

static struct constant *copy_of(struct constant wanted)
{
    struct constant *copy = allocate(1, sizeof *copy);
    *copy =
        (struct constant){memcpy(allocate(wanted.size, 1), wanted.bytes, wanted.size), wanted.size};
    return copy;
}

const void *intern(const void *bytes, size_t size)
{
    struct constant wanted = {bytes, size};
    pthread_mutex_lock(&lock);
    struct constant *const *found = tfind(&wanted, &tree, compare);
    if (!found)
        found = must(tsearch(copy_of(wanted), &tree, compare));
    const void *lasting = (*found)->bytes;
    pthread_mutex_unlock(&lock);
    return lasting;
}

const char *intern_text(const char *text)
{
    return intern(text, strlen(text) + 1);
}
