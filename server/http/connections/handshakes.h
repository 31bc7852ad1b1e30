/* Keeps a TLS handshake that waits for its client from using the processor.
 *
 * Under epoll, libmicrohttpd (0.9.75 and 1.0.1 alike) never notes that such a socket has run dry,
 * and tries it again without a pause. So we suspend the connection, and watch its socket ourselves
 * until it has more to read.
 *
 * Its manual allows suspending only from a request's callbacks, which keeps the call on the thread
 * that serves the connection. A handshake has no callback. We call from that same thread, between
 * two calls of MHD_run, when the library is using none of its lists. */
#ifndef HTTP_CONNECTIONS_HANDSHAKES_H
#define HTTP_CONNECTIONS_HANDSHAKES_H

#include <microhttpd.h>
#include <stdbool.h>
#include <sys/queue.h>

/* Part of each connection's state. */
struct handshake {
    struct MHD_Connection *connection;
    int fd;
    enum { HANDSHAKE_OVER, HANDSHAKE_RUNNING, HANDSHAKE_SUSPENDED } state;
    LIST_ENTRY(handshake) others; /* in the same state, unless it is over */
};

struct handshakes {
    int epoll_fd; /* can be read when a suspended one can go on */
    LIST_HEAD(, handshake) running, suspended;
};

/* Give it zeroed. False, with errno set, on failure. */
bool handshakes_open(struct handshakes *all);
/* Resumes those that are suspended, as MHD_stop_daemon requires. */
void handshakes_close(struct handshakes *all);

/* For a new TLS connection. */
void handshake_begin(struct handshakes *all, struct handshake *handshake,
                     struct MHD_Connection *connection, int fd);
/* For any connection that closes. */
void handshake_end(struct handshake *handshake);

/* Call the first before MHD_run, and the second after it. */
void handshakes_resume_ready(struct handshakes *all);
void handshakes_suspend_waiting(struct handshakes *all);

#endif
