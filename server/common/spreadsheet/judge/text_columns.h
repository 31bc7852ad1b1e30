/* Columns that hold remarks, labels or dates, and no values. */
#ifndef COMMON_SPREADSHEET_JUDGE_TEXT_COLUMNS_H
#define COMMON_SPREADSHEET_JUDGE_TEXT_COLUMNS_H

#include "common/spreadsheet/reading/reading.h"

/* Whether each of the first columns holds text and no numbers: remarks, labels or dates. Numbers
 * with units, such as "5 mg", and failures, such as NaN, are values gone wrong, and no such text.
 * The caller frees the list. */
bool *find_text_columns(struct reading *reading, size_t first_row, size_t width);
bool first_column_is_text(struct reading *reading, size_t first_row);

#endif
