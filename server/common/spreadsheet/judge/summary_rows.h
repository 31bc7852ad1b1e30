/* Finding the rows of a table that sum up other rows, such as "Mean" and "SD", in any language.
 *
 * Three searches look for them: by a label in another column (labelled_rows.c), by a label where
 * the design should be (footers.c), and by their place at the end of each design (last_values.c).
 */
#ifndef COMMON_SPREADSHEET_JUDGE_SUMMARY_ROWS_H
#define COMMON_SPREADSHEET_JUDGE_SUMMARY_ROWS_H

#include "common/spreadsheet/reading/reading.h"

enum { MOST_LABEL_COLUMNS = 40 };

/* The columns that hold neither designs nor values, and so may say what kind of row each is. */
struct label_columns {
    size_t columns[MOST_LABEL_COLUMNS];
    size_t count;
};

/* Takes out of the table the rows that plainly sum up others, refuses where that is in doubt, and
 * warns where it is only possible. The option summary_rows settles all three. */
bool leave_out_summary_rows(struct reading *reading, const struct label_columns *labels);

#endif
