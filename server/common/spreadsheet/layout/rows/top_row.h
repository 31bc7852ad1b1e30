/* Where a table with a row for each design starts, and whether its top row is a header. */
#ifndef COMMON_SPREADSHEET_LAYOUT_ROWS_TOP_ROW_H
#define COMMON_SPREADSHEET_LAYOUT_ROWS_TOP_ROW_H

#include "common/spreadsheet/reading/reading.h"

/* The first column, past any that are empty or only number the rows. */
size_t find_corner(struct reading *reading, size_t top);
/* YES for a header, NO for a design's values, and UNSAID where it could be either. */
enum answer judge_top_row(struct reading *reading, struct spot corner);

#endif
