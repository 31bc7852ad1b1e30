/* A workbook's shared strings: most text is kept once, in a list, and cells give its number. */
#ifndef COMMON_SPREADSHEET_XLSX_STRINGS_H
#define COMMON_SPREADSHEET_XLSX_STRINGS_H

#include "common/base/buffer.h"
#include "common/spreadsheet/xlsx/package.h"

enum { XLSX_MAX_TEXT = 64 << 20 }; /* bytes of the shared strings, and again of a sheet's cells */

/* Zeroed, it is empty. */
struct shared_strings {
    struct buffer text; /* each ends in a NUL */
    uint32_t *starts;
    size_t count, capacity;
};

bool strings_read(struct package *package, const char *part, struct shared_strings *strings);
void strings_free(struct shared_strings *strings);
/* Rewrites _x000D_ and the like, in the text from `start` on, as the characters that they stand
 * for. */
void strings_unescape(struct buffer *text, size_t start);
/* Fills the error for text past XLSX_MAX_TEXT, and gives false. */
bool strings_refuse_size(struct table_error *error);

#endif
