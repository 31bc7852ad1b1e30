/* The stored audit trail. */
#ifndef STORE_AUDIT_H
#define STORE_AUDIT_H

#include "common/audit/chain.h"
#include "common/base/limits.h"
#include "store/database/store.h"

/* Supplies the entry's id and hashes. */
void store_append_audit(struct store *store, int64_t study, struct chain_entry entry);
int64_t store_count_audit(struct store *store, int64_t study);

enum { TIME_TEXT_SIZE = 32 };

/* Which entries to visit. Each part that is "" lets all pass. */
struct audit_filter {
    char actions[MAX_NAME + 1]; /* separated by commas */
    char subject[MAX_NAME + 1];
    char actor[MAX_NAME + 1]; /* any part of the name, in either case */
    /* The start of a time as the trail has it, such as a date. Both ends are included. */
    char since[TIME_TEXT_SIZE], until[TIME_TEXT_SIZE];
};

/* A visitor returns false to stop. */
typedef bool audit_visitor(void *context, const struct chain_entry *entry);
/* Both go by id. */
void store_each_audit(struct store *store, int64_t study, int64_t after, audit_visitor *visit,
                      void *context);
void store_filter_audit(struct store *store, int64_t study, int64_t after,
                        const struct audit_filter *filter, audit_visitor *visit, void *context);

#endif
