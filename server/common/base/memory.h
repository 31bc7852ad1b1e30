/* Allocation that cannot fail. The limits bound what any request may ask for, and all that was
 * acknowledged is on disk, so on exhaustion the process says so and exits. */
#ifndef COMMON_BASE_MEMORY_H
#define COMMON_BASE_MEMORY_H

#include <stddef.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* Passes on a pointer that some other allocator returned. */
void *must(void *allocated) __attribute__((returns_nonnull));
/* Zeroed. */
void *allocate(size_t count, size_t size) __attribute__((returns_nonnull));
/* NULL stays NULL. */
char *copy_text(const char *text);
/* Makes room for `needed` items, at least doubling `*capacity` when it must grow. */
void *grow(void *items, size_t *capacity, size_t needed, size_t size);
/* Hands freed pages back to the system. */
void return_free_memory(void);

#endif
