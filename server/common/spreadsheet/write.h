/* Writing a table that was joined from several files, so that it can be sent as one. */
#ifndef COMMON_SPREADSHEET_WRITE_H
#define COMMON_SPREADSHEET_WRITE_H

#include "common/spreadsheet/table.h"

/* As a long CSV file, with the column replication, those of part_names or else design, and one
 * for each output. */
void table_write(struct buffer *out, const struct table *table);

#endif
