/* From a command that has ended to its value, or to why it has none. */
#ifndef CLI_WORK_COMMAND_RESULT_H
#define CLI_WORK_COMMAND_RESULT_H

#include "cli/work/command/process.h"

/* `field` names the JSON field that holds the value, or is NULL for a bare number. */
bool result_read(const struct process *process, const char *field, double *value,
                 struct buffer *cause);
/* The end of standard error and then the cause, as valid UTF-8, for the caller to free. */
char *result_error(const struct process *process, const char *cause);

#endif
