/* Stored tokens. Only a digest of each secret is kept. */
#ifndef STORE_TOKENS_H
#define STORE_TOKENS_H

#include "common/base/limits.h"
#include "store/database/store.h"

enum role {
    ROLE_ADMIN,
    ROLE_ANALYST,
    ROLE_WORKER,
    ROLE_VIEWER,
    ROLE_SITE,
    ROLE_PHARMACIST,
    ROLE_MONITOR,
    ROLE_DISPENSER,
};
extern const char *const role_names[];

/* Absent text is "". */
struct token_row {
    int64_t id;
    enum role role;
    int64_t study_id; /* 0 for every study */
    char study[MAX_STUDY_NAME + 1], site[MAX_NAME + 1], label[MAX_NAME + 1];
    bool leases_only; /* a worker that may add no value without a lease */
    int64_t created_at, revoked_at, expires_at, last_used_at; /* or 0 */
};

/* Sets the row's id. */
void store_insert_token(struct store *store, struct token_row *row, const char *hash);
void store_revoke_token(struct store *store, int64_t id, int64_t now);
void store_note_token_use(struct store *store, int64_t id, int64_t now);
bool store_find_token(struct store *store, int64_t id, struct token_row *row);
/* Even one that is revoked or has expired. */
bool store_find_token_by_hash(struct store *store, const char *hash, struct token_row *row);
/* The first by id after `after`, of one study or, with 0, of any. */
bool store_next_token(struct store *store, int64_t study, int64_t after, struct token_row *row);
/* Revoked ones too: they show that the database was meant to have access control. */
int64_t store_count_tokens(struct store *store);

#endif
