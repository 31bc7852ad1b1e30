/* Which designs `ocba status` shows. A status holds the first of them, where a reader wants the
 * likeliest, or those that --all, --sort and --where ask for. */
#ifndef CLI_STATUS_CHOICE_H
#define CLI_STATUS_CHOICE_H

#include "cli/http/client.h"

/* Replaces the status's `designs`. For a table, the selected designs are always among them. With
 * --where it sets `matching_designs` to the number that match. False, having said why, on failure.
 */
bool choose_designs(struct client *client, const struct arguments *arguments, json_t *status);

#endif
