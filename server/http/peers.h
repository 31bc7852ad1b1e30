/* Open connections and their deadlines. libmicrohttpd's own timeout counts idle time only, which a
 * client that trickles bytes never uses up. */
#ifndef HTTP_PEERS_H
#define HTTP_PEERS_H

#include <microhttpd.h>
#include <poll.h>
#include <stdbool.h>
#include <sys/queue.h>

#define NO_DEADLINE INT64_MAX
enum { MAX_LINGERING = 64 };

struct peer {
    LIST_ENTRY(peer) others;
    int fd;
    int64_t deadline; /* on the steady clock */
    bool lingers;     /* it was refused while still sending */
};

struct peers {
    LIST_HEAD(, peer) open;
    /* Closing a socket with unread bytes resets it, and the client may never see its refusal. So
     * these are kept a little longer, and read to no purpose. */
    struct pollfd lingering[MAX_LINGERING];
    int64_t linger_until[MAX_LINGERING];
    size_t lingering_count;
};

struct peer *peer_open(struct peers *peers, struct MHD_Connection *connection, int64_t deadline);
void peer_close(struct peers *peers, struct peer *peer);
struct peer *peer_of(struct MHD_Connection *connection);
/* Shuts the sockets that are overdue or whose client has gone. libmicrohttpd then closes them. */
void peers_sweep(struct peers *peers, int64_t now);
/* Reads from the lingering sockets, and closes those that are done. */
void peers_drain(struct peers *peers, int64_t now);

#endif
