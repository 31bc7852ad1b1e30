/* Every command of ocba. main.c lists them in the order of --help. */
#ifndef CLI_COMMANDS_H
#define CLI_COMMANDS_H

#include "cli/base/command.h"

/* commands/ */

/* work/ */

/* tables/ */
extern const struct command IMPORT_COMMAND, EXPORT_COMMAND, AUDIT_COMMAND, AUDIT_VERIFY_COMMAND;

/* simulate/ */

#endif
