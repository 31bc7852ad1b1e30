/* A design's params, from the columns in which our own exports give them. */
#ifndef COMMON_SPREADSHEET_DESIGNS_EXPORTED_PARAMS_H
#define COMMON_SPREADSHEET_DESIGNS_EXPORTED_PARAMS_H

#include "common/spreadsheet/reading/reading.h"

/* As a JSON object, for the caller to free. `row` is any of the design's rows in the sheet. */
char *exported_params(struct reading *reading, size_t row);

#endif
