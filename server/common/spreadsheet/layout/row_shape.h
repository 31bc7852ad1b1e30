/* Whether a row's cells line up with the header's. */
#ifndef COMMON_SPREADSHEET_LAYOUT_ROW_SHAPE_H
#define COMMON_SPREADSHEET_LAYOUT_ROW_SHAPE_H

#include "common/spreadsheet/reading/reading.h"

/* Refuses a row whose cells may have slipped into other columns. `top` is the table's first row,
 * and `last_used` the last column that is read: NO_COLUMN if they all are. */
bool check_row_shape(struct reading *reading, size_t row, size_t top, size_t last_used);
/* Refuses a sheet in which every row is one cell that holds delimiters. */
bool check_rows_are_split(struct reading *reading);

#endif
