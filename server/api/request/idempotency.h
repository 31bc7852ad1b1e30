/* Idempotency-Key: a write's first reply is stored in the write's own transaction. */
#ifndef API_REQUEST_IDEMPOTENCY_H
#define API_REQUEST_IDEMPOTENCY_H

#include "api/request/call.h"

/* Digests the key and the request, away from the writer. Refuses a key that is too long. */
bool idempotency_prepare(struct call *call);

/* The rest run on the writer, and do nothing for a call without a key. */

/* True if the key has been used: the call then has the first reply, or a refusal. */
bool idempotency_replay(struct call *call);
/* A reply that is the study's status is not known yet, and is stored empty. */
void idempotency_record(struct call *call);
/* Fills that reply in; or, if a repeat of the request got there first, adopts that one's. */
void idempotency_complete(struct call *call);

#endif
