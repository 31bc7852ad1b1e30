/* The flags that describe a study. They are made from the table of settings in common/spec: a flag
 * is its setting's name, with dashes. */
#ifndef CLI_SETTINGS_FLAGS_H
#define CLI_SETTINGS_FLAGS_H

#include "cli/args/command.h"

/* Three flag groups: what is fixed at creation, what `update` may change later, and those of
 * either kind that `simulate` takes. They are filled before main runs, and never changed. */
extern struct flag FIXED_SETTING_FLAGS[], CHANGEABLE_SETTING_FLAGS[], SIMULATED_SETTING_FLAGS[];

/* Sets a field of `body`, as the API spells it, for each flag that the command has from those
 * groups and that was given. Gives an exit status, having said why if it is not 0. */
int settings_to_json(const struct arguments *arguments, json_t *body);

#endif
