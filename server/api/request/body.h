/* Reading a request's body as JSON, within the limits. */
#ifndef API_REQUEST_BODY_H
#define API_REQUEST_BODY_H

#include "api/request/call.h"

/* How many values the text holds, at most, with an object or list as two. Needs no memory. */
size_t body_weight(const char *text, size_t length);
/* Refuses what looks like CSV sent without its Content-Type. */
bool body_is_not_a_table(struct call *call);
/* Fills call->json, or refuses. An empty body is an empty object. */
bool body_parse(struct call *call);

#endif
