/* Values that stand far from all the others, and may be codes for a missing value, as -99 is. */
#ifndef COMMON_SPREADSHEET_JUDGE_MISSING_CODES_H
#define COMMON_SPREADSHEET_JUDGE_MISSING_CODES_H

#include "common/spreadsheet/reading/reading.h"

/* Refuses a far value that looks like a code, and warns of any other very far value. The option
 * missing settles it: with the code, or with empty text to say that there are no more. */
bool check_missing_codes(struct reading *reading);

#endif
