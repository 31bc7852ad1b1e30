/* The replication number of each row, by which designs that share their seeds are paired. */
#ifndef COMMON_SPREADSHEET_LAYOUT_REPLICATIONS_H
#define COMMON_SPREADSHEET_LAYOUT_REPLICATIONS_H

#include "common/spreadsheet/reading/reading.h"

/* Takes them from a column, or for NO_COLUMN keeps those that the rows have. A file that counts
 * from 0 is moved up to start at 1, and the option first_replication moves it further. A cell that
 * is no whole number is refused; a blank gives its row none. */
bool number_replications(struct reading *reading, size_t column);

#endif
