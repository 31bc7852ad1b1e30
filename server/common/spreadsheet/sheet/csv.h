/* Delimited text as a sheet: decoded, and split by libcsv at the delimiter that fits. */
#ifndef COMMON_SPREADSHEET_SHEET_CSV_H
#define COMMON_SPREADSHEET_SHEET_CSV_H

#include "common/spreadsheet/sheet/sheet.h"

/* Fills a zeroed sheet, which the caller frees either way. */
bool csv_read_sheet(const char *bytes, size_t length, const struct sheet_options *options,
                    struct sheet *sheet, struct table_error *error);
/* "commas" for a comma, and so on. */
const char *csv_delimiter_plural(char delimiter);

#endif
