/* The memory that calls hold, which is bounded for all of them together. On the front thread. */
#ifndef API_REQUEST_MEMORY_LIMIT_H
#define API_REQUEST_MEMORY_LIMIT_H

#include "api/request/call.h"

/* Counts memory against the limit that all calls share, or refuses the call as busy. */
bool call_hold_bytes(struct call *call, size_t bytes);
/* Frees the body, and gives back all that was counted. */
void call_drop_body(struct call *call);
/* Counts the reply in the body's place. Only a read can be refused for it. */
void call_hold_reply(struct call *call);
/* Frees what the call holds, but not the call. */
void call_clear(struct call *call);

#endif
