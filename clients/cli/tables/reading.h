/* The flags that say how to read a spreadsheet, for every command that takes one. */
#ifndef CLI_READING_H
#define CLI_READING_H

#include "cli/args/command.h"
#include "common/base/buffer.h"
#include "common/spreadsheet/table.h"

enum { LARGEST_TABLE_BYTES = 32 << 20 };

extern const struct flag TABLE_FLAGS[];

/* Each says why and gives false if it cannot. `path` may be "-". read_table is for commands that
 * store nothing: given no flags, it takes bare numbers for a wide table, and says so. */
bool read_table(const struct arguments *arguments, const char *path, struct table *table);
bool parse_table(const struct arguments *arguments, const char *path, const struct buffer *bytes,
                 struct table *table);
/* Adds the flags that were given to an upload's query. */
void table_flags_to_query(const struct arguments *arguments, struct buffer *path);
/* Prints a refusal of the reader, with "the option value_column" as "--value-column". */
int complain_of_file(const char *path, const char *message);

#endif
