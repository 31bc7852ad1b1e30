/* Whether a column of a wide table numbers or labels the rows, where it could be a design's values.
 */
#ifndef COMMON_SPREADSHEET_JUDGE_COUNTERS_H
#define COMMON_SPREADSHEET_JUDGE_COUNTERS_H

#include "common/spreadsheet/judge/evidence.h"
#include "common/spreadsheet/judge/series.h"
#include "common/spreadsheet/reading/reading.h"

struct column_question {
    size_t column;
    size_t first_row;     /* below any header */
    size_t others, width; /* the columns to compare it with run from `others` to before `width` */
    const char *header;   /* or NULL */
};

struct counter_judgement {
    enum verdict verdict;
    double evidence;
    struct pattern pattern; /* of its first numbers */
};

/* Run numbers, with gaps or out of order, days and seeds. The column at `others` - 1 is taken to be
 * the first, where such a column usually stands. */
struct counter_judgement judge_counter(struct reading *reading, struct column_question question);
/* Whether each of the first columns holds text and no numbers: remarks, labels or dates. Numbers
 * with units, such as "5 mg", and failures, such as NaN, are values gone wrong, and no such text.
 * The caller frees the list. */
bool *find_text_columns(struct reading *reading, size_t first_row, size_t width);
bool first_column_is_text(struct reading *reading, size_t first_row);

#endif
