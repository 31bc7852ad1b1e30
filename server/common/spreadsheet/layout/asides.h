/* Rows among the values that are no results: the header again, comments and titles. */
#ifndef COMMON_SPREADSHEET_LAYOUT_ASIDES_H
#define COMMON_SPREADSHEET_LAYOUT_ASIDES_H

#include "common/spreadsheet/reading/reading.h"

/* Once the header is known, takes them out of the sheet and says so. Warns where the rows below one
 * may be another table. Refuses a table with no other rows, unless it is an export. Also sets
 * reading.first_line_below_gap. */
bool drop_asides(struct reading *reading);

#endif
