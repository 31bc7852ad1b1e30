/* First replies to requests that carried an Idempotency-Key. */
#ifndef STORE_REPLIES_H
#define STORE_REPLIES_H

#include "common/base/digest.h"
#include "store/database/store.h"

struct reply_row {
    char key[DIGEST_SIZE], request[DIGEST_SIZE];
    int64_t study; /* or 0 */
    int64_t at;
    int status;
};

/* Searches by row->key, and adds the stored body to `body`. */
bool store_find_reply(struct store *store, struct reply_row *row, struct buffer *body);
/* Replaces any with the same key. */
void store_put_reply(struct store *store, const struct reply_row *row, const struct buffer *body);
/* Drops the oldest, a bounded number a call, while they are too many or too large. */
void store_prune_replies(struct store *store);

#endif
