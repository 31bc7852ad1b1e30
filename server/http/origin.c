/* Judges the headers Host and Origin. */
#include "http/origin.h"

#include <arpa/inet.h>
#include <string.h>
#include <strings.h>

/* Whether what follows a host is nothing, or a colon and digits. */
static bool is_port(const char *rest)
{
    if (*rest == ':')
        rest += 1 + strspn(rest + 1, "0123456789");
    return *rest == '\0';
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
    if (!strncmp(origin, "http://", strlen("http://")))
        return !strcasecmp(origin + strlen("http://"), host);
    if (!strncmp(origin, "https://", strlen("https://")))
        return !strcasecmp(origin + strlen("https://"), host);
    return false;
}
