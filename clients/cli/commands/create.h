/* Creating a study, for `ocba create` and `ocba run`. */
#ifndef CLI_COMMANDS_CREATE_H
#define CLI_COMMANDS_CREATE_H

#include "cli/designs/designs.h"
#include "cli/http/client.h"
#include "cli/settings/flags.h"

/* The flags that study_describe reads. */
#define STUDY_FLAG_GROUPS FIXED_SETTING_FLAGS, CHANGEABLE_SETTING_FLAGS, DESIGN_FLAGS

/* Describes a study from the flags and the operands: its name, then
 * designs. Gives an exit status, having said why if it is not 0. */
int study_describe(const struct arguments *arguments, struct description *description);
/* As client_send. The reply is the study's status, with HTTP status 201 if it is new. */
bool study_send(struct client *client, const struct description *description, struct reply *reply);

#endif
