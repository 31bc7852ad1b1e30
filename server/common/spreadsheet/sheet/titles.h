/* The titles and comments that people and programs put above a table. */
#ifndef COMMON_SPREADSHEET_SHEET_TITLES_H
#define COMMON_SPREADSHEET_SHEET_TITLES_H

#include "common/spreadsheet/sheet/sheet.h"

bool row_is_comment(const struct sheet *sheet, size_t row);
/* The first row below any title and comment lines. */
size_t row_below_titles(const struct sheet *sheet);

#endif
