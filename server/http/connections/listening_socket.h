/* The address that the daemon listens on, and its socket. */
#ifndef HTTP_CONNECTIONS_LISTENING_SOCKET_H
#define HTTP_CONNECTIONS_LISTENING_SOCKET_H

#include "common/base/buffer.h"

#include <stdbool.h>
#include <sys/socket.h>

struct address {
    struct sockaddr_storage socket;
    socklen_t length;
};

/* From HOST:PORT, with an IPv6 host in brackets. On failure, says why. */
bool address_parse(const char *text, struct address *address, struct buffer *why);
bool address_is_loopback(const struct address *address);
/* A listening socket; or -1, with errno set. */
int listening_socket_open(const struct address *address);
/* As HOST:PORT, with the port that it was given. */
void listening_socket_describe(int fd, struct buffer *out);
/* The numeric host at the other end of a connected socket, or "unknown". */
void socket_describe_client(int fd, struct buffer *out);

#endif
