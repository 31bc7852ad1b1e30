/* Which row is the header of a long table. */
#ifndef COMMON_SPREADSHEET_LAYOUT_LONG_HEADER_ROW_H
#define COMMON_SPREADSHEET_LAYOUT_LONG_HEADER_ROW_H

#include "common/spreadsheet/reading/reading.h"

/* Sets reading.header_row and reading.first_row. */
void find_long_header(struct reading *reading);

#endif
