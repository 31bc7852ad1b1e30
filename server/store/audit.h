/* The stored audit trail. */
#ifndef STORE_AUDIT_H
#define STORE_AUDIT_H

#include "common/audit/chain.h"
#include "store/database/store.h"

/* Supplies the entry's id and hashes. */
void store_append_audit(struct store *store, int64_t study, struct chain_entry entry);
/* By id, until the visitor returns false. */
void store_each_audit(struct store *store, int64_t study, int64_t after,
                      bool (*visit)(void *context, const struct chain_entry *entry), void *context);

#endif
