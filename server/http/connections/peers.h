/* Open connections and their deadlines. libmicrohttpd's own timeout counts idle time only, which a
 * client that trickles bytes never uses up. */
#ifndef HTTP_CONNECTIONS_PEERS_H
#define HTTP_CONNECTIONS_PEERS_H

#include "http/connections/handshakes.h"

#include <microhttpd.h>
#include <poll.h>
#include <stdbool.h>
#include <sys/queue.h>

#define NO_DEADLINE INT64_MAX
enum { IDLE_SECONDS = 120, MAX_LINGERING = 64 };

struct peer {
    LIST_ENTRY(peer) others;
    int fd;
    int64_t deadline; /* on the steady clock */
    bool lingers;     /* it was refused while still sending */
    /* libmicrohttpd tells us of a request only once its first line is whole. So between requests
     * we compare the socket's count of bytes received with this, to see that one has begun. */
    bool awaits_request;
    uint64_t bytes_before_request;
    struct handshake handshake;
};

struct peers {
    int64_t request_ms; /* the time that a request has to arrive; set by the owner */
    LIST_HEAD(, peer) open;
    /* Closing a socket with unread bytes resets it, and the client may never see its refusal. So
     * these are kept a little longer, and read to no purpose. */
    struct pollfd lingering[MAX_LINGERING];
    int64_t linger_until[MAX_LINGERING];
    size_t lingering_count;
};

/* A new connection has request_ms to send its first byte. */
struct peer *peer_open(struct peers *peers, struct MHD_Connection *connection, int64_t now);
void peer_close(struct peers *peers, struct peer *peer);
struct peer *peer_of(struct MHD_Connection *connection);
/* Gives the request request_ms from now, unless its first bytes have started the clock already. */
void peer_begin_request(const struct peers *peers, struct peer *peer, int64_t now);
/* The connection may now be idle for IDLE_SECONDS. */
void peer_end_request(struct peer *peer, int64_t now);
/* Shuts the sockets that are overdue or whose client has gone. libmicrohttpd then closes them. */
void peers_sweep(struct peers *peers, int64_t now);
/* Reads from the lingering sockets, and closes those that are done. */
void peers_drain(struct peers *peers, int64_t now);

#endif
