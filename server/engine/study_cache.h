/* The writer's cache of studies. Only the writer's thread uses it. */
#ifndef ENGINE_STUDY_CACHE_H
#define ENGINE_STUDY_CACHE_H

#include "study/study.h"

struct study_cache;

struct study_cache *study_cache_new(struct store *store);
void study_cache_free(struct study_cache *cache);

/* For use until the transaction ends. NULL if there is none, or if the store fails. */
struct study *study_cache_open(struct study_cache *cache, const char *name, struct moment now);
/* Whether it is in the cache, and large: see study_is_large. */
bool study_cache_has_large(struct study_cache *cache, const char *name);
bool study_cache_has(struct study_cache *cache, const char *name);
/* Takes over a study that was loaded on another connection, or frees it if it is out of date. */
void study_cache_adopt(struct study_cache *cache, struct study *study, struct moment now);
/* True once at first, and once after each rollback: studies with leases out are to be loaded. */
bool study_cache_may_lack_leases(struct study_cache *cache);
void study_cache_delete(struct study_cache *cache, struct study *study);

/* Expires leases, and lets go of idle studies. Call it between transactions. */
void study_cache_tick(struct study_cache *cache, struct moment now);
/* Some study whose history is due, taking them in turn; or NULL. */
struct study *study_cache_history_due(struct study_cache *cache);
/* Writes what the transaction has changed in memory. */
void study_cache_save(struct study_cache *cache, struct moment now);
/* After a rollback, forgets every study that the transaction opened. */
void study_cache_end_transaction(struct study_cache *cache, bool committed);

#endif
