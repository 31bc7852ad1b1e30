/* Fills in {design}, {seed}, {replication} and a design's params, in arguments and input files. */
#ifndef CLI_WORK_COMMAND_PLACEHOLDERS_H
#define CLI_WORK_COMMAND_PLACEHOLDERS_H

#include "common/base/buffer.h"

#include <jansson.h>

/* The text with the lease's values in it, for the caller to free. If the lease has nothing for a
 * placeholder, the text is cut short there and `mistake`, which must be empty, says why. */
char *placeholders_fill(const char *text, const json_t *lease, struct buffer *mistake);

#endif
