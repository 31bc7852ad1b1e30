/* A workbook stores a date as a number. Only the cell's number format tells the two apart. */
#ifndef COMMON_SPREADSHEET_XLSX_FORMATS_H
#define COMMON_SPREADSHEET_XLSX_FORMATS_H

#include "common/base/buffer.h"
#include "common/spreadsheet/xlsx/package.h"

struct number_format {
    bool is_date;               /* or a time */
    unsigned char least_digits; /* 3 for the format 000, which shows the id 7 as 007 */
};

/* The format of each cell style. Zeroed, every cell is a plain number. */
struct formats {
    struct number_format *of_style;
    size_t count, capacity;
};

bool formats_read(struct package *package, const char *part, struct formats *formats);
void formats_free(struct formats *formats);
/* Adds a date's number, which counts days, as 2024-01-31, 12:00:00 or both. */
void formats_spell_date(struct buffer *out, double days, bool from_1904);

#endif
