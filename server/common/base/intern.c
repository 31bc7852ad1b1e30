/* The table behind intern.h. */
#include "common/base/intern.h"

#include "common/base/memory.h"

#include <pthread.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>

struct constant {
    const void *bytes;
    size_t size;
    const struct draft *only_user; /* NULL once it must last */
    struct constant *made_before;  /* in the same draft */
};

static _Thread_local struct draft {
    bool is_open;
    struct constant *last_made;
} draft;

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
    if (draft.is_open) {
        copy->only_user = &draft;
        copy->made_before = draft.last_made;
        draft.last_made = copy;
    }
    return copy;
}

const void *intern(const void *bytes, size_t size)
{
    struct constant wanted = {bytes, size};
    pthread_mutex_lock(&lock);
    struct constant *const *found = tfind(&wanted, &tree, compare);
    if (!found)
        found = must(tsearch(copy_of(wanted), &tree, compare));
    if ((*found)->only_user != &draft)
        (*found)->only_user = NULL;
    const void *lasting = (*found)->bytes;
    pthread_mutex_unlock(&lock);
    return lasting;
}

const char *intern_text(const char *text)
{
    return intern(text, strlen(text) + 1);
}

void intern_begin_draft(void)
{
    draft.is_open = true;
}

void intern_end_draft(bool keep)
{
    pthread_mutex_lock(&lock);
    while (draft.last_made) {
        struct constant *made = draft.last_made;
        draft.last_made = made->made_before;
        if (keep || !made->only_user) {
            made->only_user = NULL;
            continue;
        }
        tdelete(made, &tree, compare);
        free((void *)made->bytes);
        free(made);
    }
    draft.is_open = false;
    pthread_mutex_unlock(&lock);
}
