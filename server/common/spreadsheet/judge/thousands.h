/* Points that were read as decimal marks, but may stand between thousands: 987, 1.012, 1.104. */
#ifndef COMMON_SPREADSHEET_JUDGE_THOUSANDS_H
#define COMMON_SPREADSHEET_JUDGE_THOUSANDS_H

#include "common/spreadsheet/reading/reading.h"

/* Warns if every value is either like 987 or like 1.012, and some design has both. */
void warn_of_thousands(struct reading *reading);

#endif
