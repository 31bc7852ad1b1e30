/* Rows of a long table that each give the count, mean and spread of several values. */
#ifndef COMMON_SPREADSHEET_LAYOUT_LONG_SUMMARIES_H
#define COMMON_SPREADSHEET_LAYOUT_LONG_SUMMARIES_H

#include "common/spreadsheet/layout/long/columns.h"

/* Sets each row's n and variance, from the columns that were named. If none were, but the table
 * looks like one of summaries, it takes columns whose headers are plain, or else warns. */
bool read_summaries(struct reading *reading, struct columns *columns);

#endif
