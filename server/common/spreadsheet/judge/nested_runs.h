/* Whether the rows of a long table are parts of runs, such as steps, agents or visits, or the
 * values of several outputs, and so are not the independent results that they are counted as. */
#ifndef COMMON_SPREADSHEET_JUDGE_NESTED_RUNS_H
#define COMMON_SPREADSHEET_JUDGE_NESTED_RUNS_H

#include "common/spreadsheet/judge/summary_rows.h"

/* Warns if one of the columns groups the rows in such a way. It cannot be sure: replications that
 * were made in numbered batches look the same. */
void warn_of_nested_runs(struct reading *reading, const struct label_columns *others);

#endif
