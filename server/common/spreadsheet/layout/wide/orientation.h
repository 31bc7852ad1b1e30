/* Whether a table that is said to be wide has in fact a row for each design. */
#ifndef COMMON_SPREADSHEET_LAYOUT_WIDE_ORIENTATION_H
#define COMMON_SPREADSHEET_LAYOUT_WIDE_ORIENTATION_H

#include "common/spreadsheet/reading/reading.h"

/* Refuses a table whose first column could name designs, and warns where both its rows and its
 * columns are merely numbered. */
bool check_orientation(struct reading *reading, size_t width);

#endif
