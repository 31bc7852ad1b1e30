/* Where the table starts, below any titles, comments and settings. */
#ifndef COMMON_SPREADSHEET_LAYOUT_TOP_H
#define COMMON_SPREADSHEET_LAYOUT_TOP_H

#include "common/spreadsheet/reading/reading.h"
#include "common/spreadsheet/sheet/titles.h"

/* Whether a header is looked for as far down as this: less far in a very wide sheet. */
static inline bool is_near_top(const struct sheet *sheet, size_t row)
{
    enum { MOST_ROWS = 200, MOST_CELLS = 200000 };
    return !row || (row < MOST_ROWS && row * sheet_width(sheet, row - 1) < MOST_CELLS);
}

/* The first row below any titles, and below a block of settings such as "seed,1". */
size_t find_top(struct reading *reading);
/* R writes no header for its column of row names. Gives it a blank one. */
void indent_over_row_names(struct reading *reading, size_t header_row);

/* Whether a column at the left is empty from the top down, as people leave it in a workbook. */
bool is_margin(struct reading *reading, size_t top, size_t column);

#endif
