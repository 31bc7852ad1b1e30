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

#endif
