/* From a lease to the arguments and environment of its command. */
#ifndef CLI_WORK_COMMAND_PLACEHOLDERS_H
#define CLI_WORK_COMMAND_PLACEHOLDERS_H

#include "common/base/buffer.h"

#include <jansson.h>

/* The words with their placeholders filled in. NULL, with the cause in `error`, if the lease has
 * nothing for one of them. */
char **template_arguments(char *const *words, const json_t *lease, struct buffer *error);
/* This process's environment without its token, and with the lease's OCBA_* variables. */
char **template_environment(const char *study, const json_t *lease);
/* Frees what either gave. */
void template_free(char **strings);

#endif
