/* Copying a database that a daemon may be using. */
#ifndef STORE_DATABASE_SNAPSHOT_H
#define STORE_DATABASE_SNAPSHOT_H

#include "common/base/buffer.h"

#include <stdbool.h>

/* Makes `copy`, a new file, hold all that was committed to `file` at one moment. It neither changes
 * `file` nor holds up its daemon. The copy is not synced to disk. On failure, says why. */
bool store_snapshot(const char *file, const char *copy, struct buffer *why);

#endif
