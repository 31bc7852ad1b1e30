/* From the spellings of a file to the designs of the table. */
#ifndef COMMON_SPREADSHEET_DESIGNS_DESIGNS_H
#define COMMON_SPREADSHEET_DESIGNS_DESIGNS_H

#include "common/spreadsheet/reading/reading.h"

/* Fills table.designs, and turns each row's spelling into its design. With a study's designs, each
 * spelling must mean one of them. Without, spellings of the same numbers are one design. */
bool resolve_designs(struct reading *reading);

#endif
