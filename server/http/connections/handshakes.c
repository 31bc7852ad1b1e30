/* Suspends and resumes the connections whose TLS handshake is waiting. */
#include "http/connections/handshakes.h"

#include <assert.h>
#include <gnutls/gnutls.h>
#include <poll.h>
#include <sys/epoll.h>
#include <unistd.h>

enum { RESUMED_AT_ONCE = 128 };

bool handshakes_open(struct handshakes *all)
{
    all->epoll_fd = epoll_create1(EPOLL_CLOEXEC);
    return all->epoll_fd >= 0;
}

void handshake_begin(struct handshakes *all, struct handshake *handshake,
                     struct MHD_Connection *connection, int fd)
{
    *handshake = (struct handshake){connection, fd, HANDSHAKE_RUNNING};
    LIST_INSERT_HEAD(&all->running, handshake, others);
}

void handshake_end(struct handshake *handshake)
{
    assert(handshake->state != HANDSHAKE_SUSPENDED);
    if (handshake->state == HANDSHAKE_RUNNING)
        LIST_REMOVE(handshake, others);
    handshake->state = HANDSHAKE_OVER;
}

static void resume(struct handshakes *all, struct handshake *handshake)
{
    assert(handshake->state == HANDSHAKE_SUSPENDED);
    epoll_ctl(all->epoll_fd, EPOLL_CTL_DEL, handshake->fd, NULL);
    LIST_REMOVE(handshake, others);
    handshake_begin(all, handshake, handshake->connection, handshake->fd);
    MHD_resume_connection(handshake->connection);
}

void handshakes_resume_ready(struct handshakes *all)
{
    struct epoll_event ready[RESUMED_AT_ONCE];
    int count = epoll_wait(all->epoll_fd, ready, RESUMED_AT_ONCE, 0);
    for (int i = 0; i < count; i++)
        resume(all, ready[i].data.ptr);
}

/* GnuTLS describes a session only once its handshake is complete. */
static bool is_complete(gnutls_session_t session)
{
    char *description = gnutls_session_get_desc(session);
    bool complete = description != NULL;
    gnutls_free(description);
    return complete;
}

static void suspend_if_waiting(struct handshakes *all, struct handshake *handshake)
{
    gnutls_session_t session =
        MHD_get_connection_info(handshake->connection, MHD_CONNECTION_INFO_GNUTLS_SESSION)
            ->tls_session;
    if (is_complete(session)) {
        handshake_end(handshake);
        return;
    }
    bool waits_to_write = gnutls_record_get_direction(session) == 1;
    if (poll(&(struct pollfd){handshake->fd, waits_to_write ? POLLOUT : POLLIN}, 1, 0) != 0)
        return;
    struct epoll_event wanted = {waits_to_write ? EPOLLOUT : EPOLLIN, {.ptr = handshake}};
    if (epoll_ctl(all->epoll_fd, EPOLL_CTL_ADD, handshake->fd, &wanted))
        return;
    LIST_REMOVE(handshake, others);
    LIST_INSERT_HEAD(&all->suspended, handshake, others);
    handshake->state = HANDSHAKE_SUSPENDED;
    MHD_suspend_connection(handshake->connection);
}

void handshakes_suspend_waiting(struct handshakes *all)
{
    for (struct handshake *each = LIST_FIRST(&all->running), *next; each; each = next) {
        next = LIST_NEXT(each, others);
        suspend_if_waiting(all, each);
    }
}

void handshakes_close(struct handshakes *all)
{
    while (!LIST_EMPTY(&all->suspended))
        resume(all, LIST_FIRST(&all->suspended));
    close(all->epoll_fd);
}
