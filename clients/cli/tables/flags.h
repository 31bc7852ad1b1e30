/* The flags that say how to read a spreadsheet, for every command that takes one. Each is an option
 * of the table reader, with dashes. */
#ifndef CLI_TABLES_FLAGS_H
#define CLI_TABLES_FLAGS_H

#include "cli/args/command.h"
#include "common/base/buffer.h"
#include "common/spreadsheet/options.h"

extern const struct flag TABLE_FLAGS[];

/* Adds those that were given to an upload's query. */
void table_flags_to_query(const struct arguments *arguments, struct buffer *path);
/* Says why and gives false if it cannot. */
bool table_flags_to_options(const struct arguments *arguments, struct table_options *options);

#endif
