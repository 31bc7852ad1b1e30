/* Allocates, or ends the process. */
#include "common/base/memory.h"

#include <errno.h>
#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void *must(void *allocated)
{
    if (!allocated) {
        fprintf(stderr, "%s: out of memory\n", program_invocation_short_name);
        _Exit(EXIT_FAILURE);
    }
    return allocated;
}

void *allocate(size_t count, size_t size)
{
    return must(calloc(count ? count : 1, size));
}

char *copy_text(const char *text)
{
    return text ? must(strdup(text)) : NULL;
}

void *grow(void *items, size_t *capacity, size_t needed, size_t size)
{
    if (needed <= *capacity)
        return items;
    *capacity = needed > 2 * *capacity ? needed : 2 * *capacity;
    return must(reallocarray(items, *capacity, size));
}

/* gcc and clang each have their own way to say that a sanitizer is in use. */
#ifndef __has_feature
#define __has_feature(name) 0
#endif
#if defined(__SANITIZE_ADDRESS__) || __has_feature(address_sanitizer) ||                           \
    defined(__SANITIZE_THREAD__) || __has_feature(thread_sanitizer)
#define SANITIZED
#endif

void return_free_memory(void)
{
    /* A sanitizer replaces glibc's heap, and threads that trim the unused one race to set it up. */
#ifndef SANITIZED
    malloc_trim(0);
#endif
}
