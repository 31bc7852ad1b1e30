/* The text of --help, from which the man page is made too. */
#ifndef CLI_ARGS_HELP_H
#define CLI_ARGS_HELP_H

#include "cli/args/command.h"

#include <stdio.h>

/* `path` is the words that name the command, such as "ocba token create". */
void help_print(FILE *out, const struct command *command, const char *path);

#endif
