/* Designs that were worked out from the others, such as a difference or the best of each run. */
#ifndef COMMON_SPREADSHEET_JUDGE_DERIVED_H
#define COMMON_SPREADSHEET_JUDGE_DERIVED_H

#include "common/spreadsheet/reading/reading.h"

/* For the layouts in which each value has a place among its design's. It only warns, since the
 * cells do not show whether it is C that is A plus B, or A that is C minus B. */
void warn_of_derived_design(struct reading *reading);

#endif
