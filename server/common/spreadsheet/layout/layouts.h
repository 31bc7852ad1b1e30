/* The three layouts. Each finds its header, adds the table's rows and their spellings, leaves out
 * the rows that only sum up others, and says in the account where designs and values were. */
#ifndef COMMON_SPREADSHEET_LAYOUT_LAYOUTS_H
#define COMMON_SPREADSHEET_LAYOUT_LAYOUTS_H

#include "common/spreadsheet/reading/reading.h"

/* A row for each result, with columns for its design and its outputs. */
bool read_long(struct reading *reading);
/* A column for each design, and a row for each replication. */
bool read_wide(struct reading *reading);
/* A row for each design, and a column for each replication. */
bool read_design_rows(struct reading *reading);

#endif
