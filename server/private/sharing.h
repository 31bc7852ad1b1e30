/* Lets one user's programs work on the same file at once, as two `ocba run` in one folder do. The
 * first is the host, and starts the daemon. Later ones are guests, and find its address in
 * FILE.address, which only that user can read. */
#ifndef PRIVATE_SHARING_H
#define PRIVATE_SHARING_H

#include "private/child.h"

struct sharing {
    char *path;
    int fd;
    bool is_host;
    struct private_address address; /* the host's, for a guest */
};

/* Becomes the host or a guest, waiting for a host that is starting or stopping. On failure, says
 * why. Call sharing_end either way. */
bool sharing_begin(struct sharing *sharing, const char *file, struct buffer *why);
/* The host lets guests in. False, with errno set, if it cannot. */
bool sharing_publish(struct sharing *sharing, const struct private_address *address);
/* If no guest is in, the host keeps further ones out, and this is true. */
bool sharing_shut(struct sharing *sharing);
void sharing_end(struct sharing *sharing);

#endif
