/* The writer's cache of studies. Only the writer's thread uses it. */
#ifndef ENGINE_STUDY_CACHE_H
#define ENGINE_STUDY_CACHE_H

#include "study/study.h"

struct registry;

struct registry *registry_new(struct store *store);
void registry_free(struct registry *registry);

/* For use until the transaction ends. NULL if there is none, or if the store fails. */
struct study *registry_open(struct registry *registry, const char *name, struct moment now);
void registry_delete(struct registry *registry, struct study *study);

/* Expires leases, and lets go of idle studies. Call it between transactions. */
void registry_tick(struct registry *registry, struct moment now);
/* Some study whose history is due, taking them in turn; or NULL. */
struct study *registry_history_due(struct registry *registry);
void registry_save(struct registry *registry);
/* After a rollback, forgets every study that the transaction opened. */
void registry_end_transaction(struct registry *registry, bool committed);

#endif
