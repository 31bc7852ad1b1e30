/* Showing the reply to an import, or to a dry run. */
#ifndef CLI_TABLES_IMPORT_RESULT_H
#define CLI_TABLES_IMPORT_RESULT_H

#include "cli/args/command.h"

/* How the file was read, what it holds of each design, and what was stored; or with --json the
 * reply itself. Warnings go to standard error either way. */
void print_import_result(const struct arguments *arguments, const json_t *result);

#endif
