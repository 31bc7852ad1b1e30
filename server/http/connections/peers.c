/* Keeps the list of open connections, and ends those that are overdue. */
#include "http/connections/peers.h"

#include "common/base/clock.h"
#include "common/base/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/tcp.h>
#include <netinet/in.h>
#include <stdlib.h>
#include <unistd.h>

enum { LINGER_MS = 5000, DRAINED_AT_ONCE = 1 << 20 };

struct peer *peer_open(struct peers *peers, struct MHD_Connection *connection, int64_t now)
{
    struct peer *peer = allocate(1, sizeof *peer);
    peer->fd = MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
    peer->deadline = now + peers->request_ms;
    peer->awaits_request = true;
    LIST_INSERT_HEAD(&peers->open, peer, others);
    return peer;
}

void peer_close(struct peers *peers, struct peer *peer)
{
    bool lingers = peer->lingers && peers->lingering_count < MAX_LINGERING;
    int copy = lingers ? fcntl(peer->fd, F_DUPFD_CLOEXEC, 0) : -1;
    if (copy >= 0) {
        shutdown(copy, SHUT_WR);
        peers->linger_until[peers->lingering_count] = clock_steady() + LINGER_MS;
        peers->lingering[peers->lingering_count++] = (struct pollfd){copy, POLLIN};
    }
    handshake_end(&peer->handshake);
    LIST_REMOVE(peer, others);
    free(peer);
}

struct peer *peer_of(struct MHD_Connection *connection)
{
    return MHD_get_connection_info(connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;
}

static uint64_t bytes_received(const struct peer *peer)
{
    struct tcp_info info = {0};
    getsockopt(peer->fd, IPPROTO_TCP, TCP_INFO, &info, &(socklen_t){sizeof info});
    return info.tcpi_bytes_received;
}

void peer_begin_request(const struct peers *peers, struct peer *peer, int64_t now)
{
    if (peer->awaits_request)
        peer->deadline = now + peers->request_ms;
    peer->awaits_request = false;
}

void peer_end_request(struct peer *peer, int64_t now)
{
    peer->deadline = now + IDLE_SECONDS * 1000;
    peer->awaits_request = true;
    peer->bytes_before_request = bytes_received(peer);
}

/* libmicrohttpd misses a close that arrives together with data. Shutting our side for reading
 * raises the event again, and harms no reply that is still to be sent. */
static void point_out_closed(struct pollfd *sockets, size_t count)
{
    if (poll(sockets, count, 0) <= 0)
        return;
    for (size_t i = 0; i < count; i++)
        if (sockets[i].revents)
            shutdown(sockets[i].fd, SHUT_RD);
}

void peers_sweep(struct peers *peers, int64_t now)
{
    struct pollfd sockets[256];
    size_t count = 0;
    for (struct peer *peer = LIST_FIRST(&peers->open); peer; peer = LIST_NEXT(peer, others)) {
        if (peer->awaits_request && bytes_received(peer) > peer->bytes_before_request)
            peer_begin_request(peers, peer, now);
        if (peer->deadline <= now) {
            shutdown(peer->fd, SHUT_RDWR);
            peer->deadline = NO_DEADLINE;
        }
        sockets[count++] = (struct pollfd){peer->fd, POLLRDHUP};
        if (count == COUNT_OF(sockets) || !LIST_NEXT(peer, others)) {
            point_out_closed(sockets, count);
            count = 0;
        }
    }
}

static bool still_sending(int fd)
{
    static char sink[DRAINED_AT_ONCE]; /* never touched: MSG_TRUNC discards without copying */
    ssize_t count = recv(fd, sink, sizeof sink, MSG_DONTWAIT | MSG_TRUNC);
    return count > 0 || (count < 0 && errno == EAGAIN);
}

void peers_drain(struct peers *peers, int64_t now)
{
    for (size_t i = peers->lingering_count; i--;) {
        if (now < peers->linger_until[i] && still_sending(peers->lingering[i].fd))
            continue;
        close(peers->lingering[i].fd);
        size_t last = --peers->lingering_count;
        peers->lingering[i] = peers->lingering[last];
        peers->linger_until[i] = peers->linger_until[last];
    }
}
