/* Whether the top row of a wide table names designs or holds values. */
#ifndef COMMON_SPREADSHEET_JUDGE_HEADING_H
#define COMMON_SPREADSHEET_JUDGE_HEADING_H

#include "common/spreadsheet/reading/reading.h"

/* YES for a header, NO for values, and UNSAID where it could be either. */
enum answer judge_heading(struct reading *reading, size_t top);
/* Whether each of the row's cells that is not blank names another design of the study. */
bool names_known_designs(struct reading *reading, size_t row);

#endif
