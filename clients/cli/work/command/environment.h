/* The environment in which the command runs. */
#ifndef CLI_WORK_COMMAND_ENVIRONMENT_H
#define CLI_WORK_COMMAND_ENVIRONMENT_H

#include "cli/work/command/words.h"

#include <jansson.h>

/* This process's, without its token and with the lease's OCBA_* variables. `folder` is where the
 * command runs, or NULL for here. */
struct words environment_of_lease(const char *study, const json_t *lease, const char *folder);
/* 1 the first time that a replication is run, and one more after each failure of it. */
long long lease_try(const json_t *lease);

#endif
