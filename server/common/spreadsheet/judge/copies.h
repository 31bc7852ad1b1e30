/* Results that stand in a file twice, as when a log is appended to itself or a block pasted again.
 */
#ifndef COMMON_SPREADSHEET_JUDGE_COPIES_H
#define COMMON_SPREADSHEET_JUDGE_COPIES_H

#include "common/spreadsheet/reading/reading.h"

/* Warns if the table's first values all come again, in the same order and for the same designs. */
void warn_of_copied_values(struct reading *reading);

#endif
