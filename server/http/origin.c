#include "http/origin.h"

#include <arpa/inet.h>
#include <string.h>
#include <strings.h>

static bool is_port(const char *rest)
{
    return !*rest || (*rest == ':' && !rest[1 + strspn(rest + 1, "0123456789")]);
}

bool host_is_loopback(const char *host)
{
    if (!strncmp(host, "[::1]", 5))
        return is_port(host + 5);
    char name[INET_ADDRSTRLEN] = "";
    size_t length = strcspn(host, ":");
    if (length >= sizeof name || !is_port(host + length))
        return false;
    memcpy(name, host, length);
    struct in_addr address;
    return !strcasecmp(name, "localhost") ||
           (inet_pton(AF_INET, name, &address) == 1 && ntohl(address.s_addr) >> 24 == 127);
}

bool origin_is_host(const char *origin, const char *host)
{
    size_t scheme = !strncmp(origin, "http://", 7) ? 7 : !strncmp(origin, "https://", 8) ? 8 : 0;
    return scheme && !strcasecmp(origin + scheme, host);
}
