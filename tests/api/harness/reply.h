/* A reply, and the log of all replies ($REPLY_LOG) that check_replies.py holds to the schema. */
#ifndef HARNESS_REPLY_H
#define HARNESS_REPLY_H

#include "common/base/buffer.h"

#include <jansson.h>
#include <stdbool.h>

struct request {
    const char *method, *path;
    const char *body; /* or NULL */
    size_t length;
    const char *headers[4]; /* "Name: value", up to the first NULL */
};

struct reply {
    int status; /* 0 if no whole reply came */
    struct buffer headers, body;
    json_t *json; /* NULL unless the body is JSON */
};

/* Parses the body and logs the reply. */
void reply_finish(struct reply *reply, const struct request *request);
/* Copies the header's value; false, and "", if there is none. */
bool reply_header(const struct reply *reply, const char *name, char *value, size_t size);
void reply_free(struct reply *reply);

#endif
