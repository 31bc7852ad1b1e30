/* A study's life: its creation, its changes, and the state that follows from them. */
#ifndef STUDY_LIFECYCLE_H
#define STUDY_LIFECYCLE_H

#include "common/spec/designs.h"
#include "study/study.h"

/* Stores a study that the caller has checked. `correlated` may be NULL. */
void study_create(struct store *store, struct study_row *row, const struct new_design *designs,
                  const struct correlated_prior *correlated);
/* Stores one design of it, and returns the row. */
struct design_row design_insert(struct store *store, int64_t study, size_t id,
                                const struct new_design *design);
void study_change_settings(struct study *study, struct settings settings);

/* Brings the state up to date. More values never reopen a finished study. */
void study_settle(struct study *study);
/* The same, after a change to what the study asks or to values it had relied on. */
void study_reconsider(struct study *study);

#endif
