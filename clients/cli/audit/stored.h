/* Whether what the daemon stores agrees with its audit trail. */
#ifndef CLI_AUDIT_STORED_H
#define CLI_AUDIT_STORED_H

#include "cli/audit/follow.h"

/* Compares settings, designs, subjects and observations, each with the replay of as many entries as
 * the trail had when it was read. Gives false as audit_replay_to does. */
bool check_stored(struct audit *audit);

#endif
