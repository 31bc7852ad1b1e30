/* The table's outputs, and in a long table the column of each. */
#ifndef COMMON_SPREADSHEET_LAYOUT_OUTPUTS_H
#define COMMON_SPREADSHEET_LAYOUT_OUTPUTS_H

#include "common/spreadsheet/reading/reading.h"

/* Whether a row could be the header, in that it names a column of values. */
bool row_names_values(struct reading *reading, size_t row);
/* Sets the table's outputs and reading.output_columns. An output that is not needed may have no
 * column, but one output at least has one. */
bool choose_output_columns(struct reading *reading);
/* For the layouts that hold one output, which becomes reading.judged_output. Refuses if the study
 * needs several. */
bool choose_only_output(struct reading *reading);
/* For the same layouts: add_row, with no value of the other outputs. */
bool add_only_value(struct reading *reading, struct spot spot, struct table_row row, double value);
/* For the same layouts: ends the account of the values. A replication is one "line" or "column". */
void tell_of_only_output(struct reading *reading, const char *replication);
bool output_is_needed(const struct reading *reading, size_t output);

#endif
