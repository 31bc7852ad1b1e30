/* Whether the top row of a wide table names designs or holds values. */
#ifndef COMMON_SPREADSHEET_JUDGE_HEADING_H
#define COMMON_SPREADSHEET_JUDGE_HEADING_H

#include "common/spreadsheet/judge/series.h"
#include "common/spreadsheet/reading/reading.h"

/* The numbers of a row, from one column to before another. */
struct series sample_row(struct reading *reading, size_t row, size_t from, size_t to);
/* YES for a header, NO for values, and UNSAID where it could be either. */
enum answer judge_heading(struct reading *reading, size_t top);
/* Whether a row's numbers, from one column on, are unlike the values below them, as doses, days
 * and seeds are. */
bool row_stands_apart(struct reading *reading, size_t row, size_t from);
/* The same where each row is a design. One design may well lie far from the rest, so the numbers
 * must also be whole, and either rise at equal steps or stand over fractions. */
bool looks_like_run_labels(struct reading *reading, size_t row, size_t from);
/* Whether each of the row's cells that is not blank names another design of the study. */
bool names_known_designs(struct reading *reading, size_t row);

#endif
