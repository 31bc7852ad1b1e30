/* The flags that describe a study, for `create`, `update` and `import --create`. */
#ifndef CLI_SETTINGS_H
#define CLI_SETTINGS_H

#include "cli/args/command.h"

/* Two flag groups: what is fixed at creation, and what `update` may change later. */
extern const struct flag FIXED_SETTING_FLAGS[], CHANGEABLE_SETTING_FLAGS[];

/* Sets a field of `body` for each of those flags that was given, and asks for none. Gives an exit
 * status, having said why if it is not 0. */
int settings_to_json(const struct arguments *arguments, json_t *body);
/* The API's `stop` for the text of --stop: an object, or JSON's null for none. NULL, having said
 * why, if it is neither. */
json_t *stop_to_json(const char *text);

#endif
