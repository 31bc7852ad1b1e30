/* The route table: every path, who may call it, and the thread that it runs on. */
#ifndef HTTP_ROUTES_H
#define HTTP_ROUTES_H

#include "api/request/call.h"
#include "http/target.h"

struct route {
    const char *method, *pattern;
    struct endpoint endpoint; /* one with a parser of its own takes the CSV bodies */
};

/* Sets the request's study and id. Without a match, returns NULL and lists in `allowed` the methods
 * that the path does take. */
const struct route *route_find(const char *method, const struct target *target, bool csv_body,
                               struct request *request, struct buffer *allowed);

#endif
