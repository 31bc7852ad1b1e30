/* Whether the top row of a wide table names designs or holds values. */
#ifndef COMMON_SPREADSHEET_LAYOUT_HEADING_H
#define COMMON_SPREADSHEET_LAYOUT_HEADING_H

#include "common/spreadsheet/reading.h"

/* HEADER_DETECT where it could be either. */
enum header_choice guess_heading(struct reading *reading, size_t top);
/* How many cells of the row are neither numbers nor missing. */
size_t count_words(struct reading *reading, size_t row);
/* Whether `length` cells from `spot` on, across or down, are 0, 1, 2, ... or 1, 2, 3, ... */
bool counts_up(struct reading *reading, struct spot spot, size_t length, bool down);

#endif
