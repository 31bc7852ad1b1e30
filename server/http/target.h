/* A request's path and query. libmicrohttpd would decode %2F before splitting and cut at %00, so
 * this works from the target as it was sent. */
#ifndef HTTP_TARGET_H
#define HTTP_TARGET_H

#include "api/request/call.h"

enum { MAX_SEGMENTS = 8 };

struct target {
    const char *segments[MAX_SEGMENTS]; /* the last holds the rest of a longer path */
    size_t segment_count;
};

/* Splits and decodes `text` in place, and fills the request's query. Returns NULL, or what is
 * wrong with it. */
const char *target_parse(char *text, struct target *target, struct request *request);

#endif
