/* The searches behind leave_out_summary_rows. None changes the table.
 */
#ifndef COMMON_SPREADSHEET_JUDGE_SUSPECTS_H
#define COMMON_SPREADSHEET_JUDGE_SUSPECTS_H

#include "common/spreadsheet/judge/evidence.h"
#include "common/spreadsheet/judge/summary_rows.h"

enum { MOST_SUMMARY_ROWS = 8 }; /* under one set of values */

/* Zeroed, there are none. */
struct suspects {
    enum verdict verdict;
    bool *marked;     /* for each row of the table; the caller frees it */
    char what[96];    /* as in "mean of each design" */
    bool are_columns; /* of the sheet, and not lines */
    size_t column;    /* from 1, to point at in a refusal; or 0 for that of the value */
};

/* Rows with a label of their own in a column, or for NO_COLUMN in the header. */
struct suspects find_labelled_rows(struct reading *reading, size_t column);
/* Whether a design's few values are labelled there as its mean, and as its count or spread. */
bool labels_name_statistics(struct reading *reading, size_t column);
/* In a long table, rows with a label where the design should be. */
struct suspects find_footers(struct reading *reading);
/* The last values of every design. */
struct suspects find_last_values(struct reading *reading, const struct label_columns *labels);
/* Where a design is a column or a row, the last designs: each of their values sums up the others'.
 */
struct suspects find_last_designs(struct reading *reading);

#endif
