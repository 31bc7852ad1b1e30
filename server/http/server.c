/* Starts libmicrohttpd, runs its event loop, and stops it. */
#include "http/server.h"

#include "http/connections/certificate.h"
#include "http/exchange.h"
#include "log/log.h"

#include <string.h>
#include <unistd.h>

enum {
    /* Holds a request's headers, a record for each, a copy of its cookies and the reply's headers.
     */
    CONNECTION_MEMORY = MAX_HEADER_BYTES + (8 << 10),
    TICK_MS = 50,
    SWEEP_MS = 500,
    FAREWELL_MS = 2000, /* for clients to take their replies when the daemon stops */
};

/* Past its own limit libmicrohttpd leaves clients waiting in silence, so ours is the lower. */
static enum MHD_Result admit(void *context, const struct sockaddr *address, socklen_t length)
{
    (void)address, (void)length;
    struct server *server = context;
    bool full = server->service->connections >= server->max_connections;
    if (full && !server->refusing)
        LOG_WARNING("connection_limit", {"max_connections", .number = server->max_connections});
    server->refusing = full;
    return full ? MHD_NO : MHD_YES;
}

static void track(void *context, struct MHD_Connection *connection, void **peer,
                  enum MHD_ConnectionNotificationCode code)
{
    struct server *server = context;
    if (code == MHD_CONNECTION_NOTIFY_STARTED) {
        struct peer *opened = peer_open(&server->peers, connection, clock_steady());
        if (server->uses_tls)
            handshake_begin(&server->handshakes, &opened->handshake, connection, opened->fd);
        *peer = opened;
        server->service->connections++;
    } else if (*peer) {
        peer_close(&server->peers, *peer);
        server->service->connections--;
    }
}

bool server_start(struct server *server)
{
    server->peers.request_ms = server->request_seconds * 1000;
    if (!handshakes_open(&server->handshakes))
        return false;
    /* We run its epoll ourselves: its own thread stalls when exactly 128 sockets are ready. */
    unsigned flags =
        MHD_USE_EPOLL | MHD_ALLOW_SUSPEND_RESUME | (server->uses_tls ? MHD_USE_TLS : MHD_NO_FLAG);
    struct MHD_OptionItem tls[] = {
        {MHD_OPTION_HTTPS_CERT_CALLBACK, 0, (void *)certificate_supply},
        {MHD_OPTION_HTTPS_PRIORITIES, 0, "NORMAL:-VERS-ALL:+VERS-TLS1.3:+VERS-TLS1.2"},
        {MHD_OPTION_END},
    };
    struct MHD_OptionItem no_tls[] = {{MHD_OPTION_END}};
    /* clang-format off */
    server->daemon = MHD_start_daemon(flags, 0, admit, server, exchange_continue, server,
        MHD_OPTION_LISTEN_SOCKET, server->listener,
        MHD_OPTION_CONNECTION_LIMIT, (unsigned)server->max_connections + 16,
        MHD_OPTION_CONNECTION_MEMORY_LIMIT, (size_t)CONNECTION_MEMORY,
        MHD_OPTION_CONNECTION_TIMEOUT, (unsigned)IDLE_SECONDS,
        MHD_OPTION_SIGPIPE_HANDLED_BY_APP, 1,
        MHD_OPTION_NOTIFY_CONNECTION, track, server,
        MHD_OPTION_URI_LOG_CALLBACK, exchange_begin, server,
        MHD_OPTION_NOTIFY_COMPLETED, exchange_end, server,
        MHD_OPTION_ARRAY, server->uses_tls ? tls : no_tls,
        MHD_OPTION_END);
    /* clang-format on */
    return server->daemon;
}

/* One turn of the loop. True if `signal_fd` can be read. */
static bool serve(struct server *server, int signal_fd)
{
    enum { SIGNAL, MAIL, HANDSHAKES, SOCKETS, FIXED };
    struct peers *peers = &server->peers;
    struct pollfd watched[FIXED + MAX_LINGERING] = {
        [SIGNAL] = {signal_fd, POLLIN},
        [MAIL] = {server->service->front.wake_fd, POLLIN},
        [HANDSHAKES] = {server->handshakes.epoll_fd, POLLIN},
        [SOCKETS] = {MHD_get_daemon_info(server->daemon, MHD_DAEMON_INFO_EPOLL_FD)->epoll_fd,
                     POLLIN},
    };
    memcpy(watched + FIXED, peers->lingering, peers->lingering_count * sizeof *watched);
    MHD_UNSIGNED_LONG_LONG wait = TICK_MS;
    if (MHD_get_timeout(server->daemon, &wait) != MHD_YES || wait > TICK_MS)
        wait = TICK_MS;
    poll(watched, FIXED + peers->lingering_count, (int)wait);
    if (watched[MAIL].revents)
        service_run_front(server->service);
    if (watched[HANDSHAKES].revents)
        handshakes_resume_ready(&server->handshakes);
    MHD_run(server->daemon);
    handshakes_suspend_waiting(&server->handshakes);
    if (peers->lingering_count)
        peers_drain(peers, clock_steady());
    return watched[SIGNAL].revents;
}

void server_stop(struct server *server)
{
    LOG_INFO("stopping", {"requests_in_hand", .number = (int64_t)server->exchanges});
    close(MHD_quiesce_daemon(server->daemon));
    service_begin_stop(server->service);
    /* MHD_stop_daemon aborts while any connection is suspended. */
    for (int64_t until = clock_steady() + FAREWELL_MS;
         server->suspended || (server->exchanges && clock_steady() < until);) {
        if (server->suspended)
            until = clock_steady() + FAREWELL_MS;
        serve(server, -1);
    }
    handshakes_close(&server->handshakes);
    MHD_run(server->daemon); /* which completes the resuming */
    MHD_stop_daemon(server->daemon);
    peers_drain(&server->peers, NO_DEADLINE);
}

void server_run(struct server *server, int signal_fd)
{
    server->service->certificate_expires_at = certificate_expires_at();
    for (int64_t tick_at = 0, sweep_at = 0; !serve(server, signal_fd);) {
        int64_t now = clock_steady();
        if (now >= tick_at) {
            service_tick(server->service);
            tick_at = now + TICK_MS;
        }
        if (now >= sweep_at) {
            peers_sweep(&server->peers, now);
            certificate_check_expiry(clock_now().wall);
            log_report_repeats(now);
            sweep_at = now + SWEEP_MS;
        }
    }
}
