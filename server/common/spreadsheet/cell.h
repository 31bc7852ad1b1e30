/* Writing CSV that a spreadsheet shows as it was meant, and that table_read reads back. */
#ifndef COMMON_SPREADSHEET_CELL_H
#define COMMON_SPREADSHEET_CELL_H

#include "common/base/buffer.h"

/* Adds text, quoted if need be. Text that a spreadsheet would run as a formula, or that starts
 * with an apostrophe, gets an apostrophe in front. NULL is an empty cell. */
void cell_write(struct buffer *out, const char *text);
/* Adds a comma, and then a cell such as "values.wait" from its two parts. */
void cell_add_heading(struct buffer *out, const char *prefix, const char *name);
/* Skips the apostrophe that cell_write put in front, if it did. */
const char *cell_unguard(const char *text);

#endif
