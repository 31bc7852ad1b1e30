/* The front thread: one loop that serves every connection, and waits for nothing else. */
#ifndef HTTP_SERVER_H
#define HTTP_SERVER_H

#include "api/service.h"
#include "http/connections/peers.h"

struct server {
    /* Set by the owner. */
    struct service *service;
    int listener;
    bool uses_tls; /* with the certificate of certificate.h */
    int64_t max_connections, request_seconds;

    struct MHD_Daemon *daemon;
    struct peers peers;
    struct handshakes handshakes;
    size_t exchanges, suspended; /* requests in hand, and those of them that wait for us */
    bool refusing;               /* at the connection limit */
};

/* Give it zeroed, but for the owner's fields. */
bool server_start(struct server *server);
/* Serves until `signal_fd` can be read. It may then be called again. */
void server_run(struct server *server, int signal_fd);
/* Takes no more connections, and finishes the requests in hand. */
void server_stop(struct server *server);

#endif
