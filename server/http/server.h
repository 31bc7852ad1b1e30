/* The front thread: one loop that serves every connection, and waits for nothing else. */
#ifndef HTTP_SERVER_H
#define HTTP_SERVER_H

#include "api/service.h"
#include "http/peers.h"

enum { IDLE_SECONDS = 120 };

struct server {
    /* Set by the owner. */
    struct service *service;
    int listener;
    const char *tls_cert, *tls_key; /* PEM text, or NULL */
    int64_t max_connections, request_seconds;

    struct MHD_Daemon *daemon;
    struct peers peers;
    size_t exchanges, suspended;
    bool refusing; /* at the connection limit */
};

bool server_start(struct server *server);
/* Serves until `stop_fd` can be read, then finishes the requests in hand. */
void server_run(struct server *server, int stop_fd);

#endif
