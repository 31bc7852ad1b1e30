/* Making one table of several outputs from a table for each, as when each is a wide file. */
#ifndef COMMON_SPREADSHEET_JOIN_H
#define COMMON_SPREADSHEET_JOIN_H

#include "common/spreadsheet/table.h"

/* Values belong together if they have the same design and replication; a design's rows without
 * replications are numbered in their order. A result that lacks a needed output is counted as
 * missing. `tables` has one for each output, or a zeroed one where there is none, and each must
 * name the same designs. On failure there is nothing to free. */
bool table_join(const struct table *tables, const struct table_output *outputs, size_t count,
                struct table *joined, struct table_error *error);

#endif
