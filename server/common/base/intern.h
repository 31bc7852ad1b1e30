/* One shared copy of each distinct constant, so that a struct which is copied freely can point to
 * large parts without owning them. Any thread may call these.
 *
 * A copy lasts while anything holds it. A thread holds what it interns until its present job ends;
 * outside a job, as in a program that has none, it holds that for ever. */
#ifndef COMMON_BASE_INTERN_H
#define COMMON_BASE_INTERN_H

#include <stddef.h>

/* The copy is never changed, and is aligned for any type. Equal bytes give the same address, so
 * zero a struct's padding first. */
const void *intern(const void *bytes, size_t size) __attribute__((returns_nonnull));
const char *intern_text(const char *text) __attribute__((returns_nonnull));

/* A thread's jobs do not nest. */
void intern_begin_job(void);
void intern_end_job(void);

/* For what outlasts the job: one more hold on a copy that is held now. Both pass over NULL. */
void intern_hold(const void *copy);
void intern_let_go(const void *copy);

#endif
