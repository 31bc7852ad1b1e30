/* Parses addresses, opens the listening socket, and words the addresses of sockets. */
#include "http/connections/listening_socket.h"

#include "common/base/memory.h"

#include <errno.h>
#include <netdb.h>
#include <netinet/in.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* A farm's workers all connect at once. The kernel caps this at net.core.somaxconn. */
enum { BACKLOG = 65535 };

static bool is_port(const char *text)
{
    size_t length = strlen(text);
    return length && length <= 5 && strspn(text, "0123456789") == length &&
           strtol(text, NULL, 10) <= 65535;
}

static bool resolve(const char *host, const char *port, struct address *address, struct buffer *why)
{
    struct addrinfo hints = {.ai_flags = AI_NUMERICSERV, .ai_socktype = SOCK_STREAM}, *found;
    int error = getaddrinfo(host, port, &hints, &found);
    if (error || !found) {
        buffer_text(why, gai_strerror(error));
        return false;
    }
    /* Of a name's addresses, clients most surely try the IPv4 one. */
    const struct addrinfo *chosen = found;
    for (const struct addrinfo *each = found; each; each = each->ai_next)
        if (each->ai_family == AF_INET && chosen->ai_family != AF_INET)
            chosen = each;
    memcpy(&address->socket, chosen->ai_addr, chosen->ai_addrlen);
    address->length = chosen->ai_addrlen;
    freeaddrinfo(found);
    return true;
}

bool address_parse(const char *text, struct address *address, struct buffer *why)
{
    const char *colon = strrchr(text, ':');
    if (!colon || colon == text || !is_port(colon + 1)) {
        buffer_text(why, "give HOST:PORT, such as 127.0.0.1:8765");
        return false;
    }
    size_t length = (size_t)(colon - text);
    bool in_brackets = *text == '[' && colon[-1] == ']';
    char *host = must(in_brackets ? strndup(text + 1, length - 2) : strndup(text, length));
    bool resolved = resolve(host, colon + 1, address, why);
    free(host);
    return resolved;
}

bool address_is_loopback(const struct address *address)
{
    if (address->socket.ss_family == AF_INET)
        return ntohl(((const struct sockaddr_in *)&address->socket)->sin_addr.s_addr) >> 24 == 127;
    return IN6_IS_ADDR_LOOPBACK(&((const struct sockaddr_in6 *)&address->socket)->sin6_addr);
}

int listening_socket_open(const struct address *address)
{
    int fd = socket(address->socket.ss_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (fd < 0)
        return -1;
    setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int));
    if (!bind(fd, (const struct sockaddr *)&address->socket, address->length) &&
        !listen(fd, BACKLOG))
        return fd;
    int cause = errno;
    close(fd);
    errno = cause;
    return -1;
}

void listening_socket_describe(int fd, struct buffer *out)
{
    struct address bound = {.length = sizeof bound.socket};
    char host[NI_MAXHOST] = "", port[NI_MAXSERV] = "";
    getsockname(fd, (struct sockaddr *)&bound.socket, &bound.length);
    getnameinfo((struct sockaddr *)&bound.socket, bound.length, host, sizeof host, port,
                sizeof port, NI_NUMERICHOST | NI_NUMERICSERV);
    buffer_printf(out, strchr(host, ':') ? "[%s]:%s" : "%s:%s", host, port);
}

void socket_describe_client(int fd, struct buffer *out)
{
    struct address client = {.length = sizeof client.socket};
    char host[NI_MAXHOST];
    bool known = !getpeername(fd, (struct sockaddr *)&client.socket, &client.length) &&
                 !getnameinfo((struct sockaddr *)&client.socket, client.length, host, sizeof host,
                              NULL, 0, NI_NUMERICHOST);
    buffer_text(out, known ? host : "unknown");
}
