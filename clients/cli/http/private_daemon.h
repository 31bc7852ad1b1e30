/* An ocbad that serves one file to this process alone. server/private/private.h has the protocol.
 */
#ifndef CLI_HTTP_PRIVATE_DAEMON_H
#define CLI_HTTP_PRIVATE_DAEMON_H

#include <jansson.h>
#include <stdbool.h>
#include <stdio.h>
#include <sys/types.h>

/* Zeroed, there is none. */
struct private_daemon {
    pid_t pid;
    FILE *channel;   /* a socket that is all three of its standard streams */
    json_t *address; /* {url, token, shared} */
};

/* With `copy`, it serves a copy of the file, which is thrown away. Says why and gives false if it
 * cannot. The daemon ends with this process, however that ends. */
bool private_daemon_start(struct private_daemon *daemon, const char *file, bool copy);
/* Returns once the file is closed, unless other programs are still using it. */
void private_daemon_stop(struct private_daemon *daemon);

#endif
