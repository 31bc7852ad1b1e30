/* Whether what the daemon stores agrees with its audit trail. */
#ifndef CLI_AUDIT_STORED_H
#define CLI_AUDIT_STORED_H

#include "cli/audit/replay.h"
#include "cli/http/client.h"

/* Compares settings, designs, subjects and observations. If a request fails, the finding says so
 * and `*unreachable` is set. */
bool check_stored(struct client *client, const char *study, const struct replay *replay,
                  struct finding *finding, bool *unreachable);

#endif
