/* A study's life: its creation, its changes, and the state that follows from them. */
#ifndef STUDY_LIFECYCLE_H
#define STUDY_LIFECYCLE_H

#include "common/spec/designs.h"
#include "study/audit.h"

/* Stores a study that the caller has checked. `correlated` may be NULL. Set `initial_designs` only
 * if more designs are to follow in parts. */
void study_create(struct store *store, struct study_row *row, const struct new_design *designs,
                  const struct correlated_prior *correlated);
/* Stores one design of it, and returns the row. */
struct design_row design_insert(struct store *store, int64_t study, size_t id,
                                const struct new_design *design);
/* `request` is what asked for the change, and tells the audit entry which settings to record. A
 * trial with looks changes some only for a reason: without one this changes nothing, and gives the
 * name of the first. Otherwise it gives NULL. */
const char *study_change_settings(struct study *study, struct actor actor,
                                  const struct settings *settings, json_t *request,
                                  const char *reason);

/* Brings the state up to date. More values never reopen a finished study. */
void study_settle(struct study *study);
/* The same, after a change to what the study asks or to values it had relied on. */
void study_reconsider(struct study *study);

#endif
