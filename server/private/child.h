/* An ordinary ocbad on a free loopback port, with an admin token made for it alone. */
#ifndef PRIVATE_CHILD_H
#define PRIVATE_CHILD_H

#include "common/base/buffer.h"
#include "common/base/digest.h"

#include <stdbool.h>
#include <sys/types.h>

struct private_address {
    char url[64];
    char token[33];
};

struct child {
    pid_t pid;
    int output; /* both of its streams */
    struct private_address address;
};

/* Returns once it listens. It stops by itself if this process dies. On failure, says why. */
bool child_start(struct child *child, const char *file, struct buffer *why);
/* Waits up to that long for it to end. Call this now and then: it also discards the log. */
bool child_is_running(struct child *child, int milliseconds);
/* Returns once it has ended. True if it ended well. */
bool child_stop(struct child *child);

#endif
