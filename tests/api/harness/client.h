/* An HTTP client with one kept-alive connection. Each thread needs its own. */
#ifndef HARNESS_CLIENT_H
#define HARNESS_CLIENT_H

#include "api/harness/reply.h"

struct client {
    const char *url;
    const char *token;       /* or NULL */
    const char *certificate; /* the file to trust for https, or NULL */
    void *curl;              /* starts as NULL */
};

/* The caller frees the reply. Its status is 0 if the daemon could not be reached. */
struct reply client_send(struct client *client, const struct request *request);
void client_close(struct client *client);

#endif
