/* A study's status, in words. */
#ifndef CLI_COMMANDS_STATUS_H
#define CLI_COMMANDS_STATUS_H

#include "cli/http/client.h"
#include "cli/terminal/format.h"

#include <jansson.h>

/* The PCS of a status or of a study in a list, with as many digits as it deserves, and with ">=" if
 * it is a bound. */
struct figure status_pcs(const json_t *status);
/* One line: the state and how much of the budget is used. */
void status_print_state(const json_t *status);
/* That line, the answer and the warnings. */
void status_print_summary(const json_t *status);
/* All that `ocba status` prints, or with --json the status itself. Gives an exit status. */
int status_show(struct client *client, const struct arguments *arguments, const char *study);

#endif
