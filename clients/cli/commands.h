/* Every command of ocba. main.c lists them in the order of --help. */
#ifndef CLI_COMMANDS_H
#define CLI_COMMANDS_H

#include "cli/base/command.h"

/* commands/ */

/* work/ */

/* tables/ */

/* simulate/ */

#endif
