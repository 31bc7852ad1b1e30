/* One lasting copy of each distinct constant, so that a struct which is copied freely can point to
 * large parts without owning them. */
#ifndef COMMON_BASE_INTERN_H
#define COMMON_BASE_INTERN_H

#include <stdbool.h>
#include <stddef.h>

/* A copy that is never changed, lasts for ever unless it is a draft's, and is aligned for any type.
 * Equal bytes give the same address, so zero a struct's padding first. Any thread may call it. Use
 * it only for what is small and mostly repeats, such as the outputs of studies. */
const void *intern(const void *bytes, size_t size) __attribute__((returns_nonnull));
const char *intern_text(const char *text) __attribute__((returns_nonnull));

/* Put these round the reading of a request that may be refused. Unless `keep`, the copies that this
 * thread has made between them are freed, but for any that another thread has been given too. */
void intern_begin_draft(void);
void intern_end_draft(bool keep);

#endif
