/* The cells of one sheet of a workbook. */
#ifndef COMMON_SPREADSHEET_XLSX_WORKSHEET_H
#define COMMON_SPREADSHEET_XLSX_WORKSHEET_H

#include "common/spreadsheet/sheet/sheet.h"
#include "common/spreadsheet/xlsx/formats.h"
#include "common/spreadsheet/xlsx/strings.h"

/* What all the sheets of a workbook have in common. */
struct workbook_context {
    struct shared_strings strings;
    struct formats formats;
    bool dates_from_1904;
    bool awaits_calculation; /* its writer could not calculate, and put 0 for each result */
};

/* Fills a zeroed sheet, which the caller frees either way. It may come back with no rows. With
 * `first_row_only` it stops at the first row that holds anything. */
bool worksheet_read(struct package *package, const char *part,
                    const struct workbook_context *workbook, bool first_row_only,
                    struct sheet *sheet);

#endif
