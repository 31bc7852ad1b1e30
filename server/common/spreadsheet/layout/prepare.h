/* Changes to the sheet that come before any layout looks at it. */
#ifndef COMMON_SPREADSHEET_LAYOUT_PREPARE_H
#define COMMON_SPREADSHEET_LAYOUT_PREPARE_H

#include "common/spreadsheet/reading/reading.h"

/* Drops the lines that the user names and any that underlines the header, and takes the "# " off a
 * header that is written as a comment. */
bool prepare_sheet(struct reading *reading);

#endif
