/* The studies in which corruption has been found since the daemon started. Any thread may ask.
 *
 * Such a study is still served as far as it can be. But each write to it gets a transaction of its
 * own, so that its failures take no other study's writes with them. */
#ifndef ENGINE_DAMAGE_H
#define ENGINE_DAMAGE_H

#include "store/database/store.h"

/* Logs the store's last error, which must be corruption. `study` is NULL if it is not known. */
void damage_report(const struct store *store, const char *study);
/* The same, but only if the store has now failed of corruption. True if it has. */
bool damage_report_if_any(const struct store *store, const char *study);
/* For a name that has passed to a new study, which starts sound. */
void damage_forget(const char *study);
/* False for NULL. */
bool damage_is_in(const char *study);
/* How often corruption has been met. */
int64_t damage_count(void);

#endif
