/* An .xlsx workbook: which sheets it has, and which of them to read. */
#ifndef COMMON_SPREADSHEET_XLSX_WORKBOOK_H
#define COMMON_SPREADSHEET_XLSX_WORKBOOK_H

#include "common/spreadsheet/sheet/sheet.h"

/* Fills a zeroed sheet, which the caller frees either way. `name` is a sheet's name or its number
 * from 1. If it is NULL or empty, just one visible sheet may hold anything. */
bool workbook_read(const char *bytes, size_t length, const char *name, struct sheet *sheet,
                   struct table_error *error);

#endif
