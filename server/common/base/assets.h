/* Files built into the daemon, by server/embed.sh. */
#ifndef COMMON_BASE_ASSETS_H
#define COMMON_BASE_ASSETS_H

#include <stddef.h>

struct asset {
    const char *name;
    const char *bytes; /* followed by a NUL */
    size_t length;
};

/* Each list ends with a NULL name. Migrations are in order. */
extern const struct asset migration_assets[], static_assets[];

#endif
