/* From a file's bytes to UTF-8 text. */
#ifndef COMMON_SPREADSHEET_TEXT_DECODE_H
#define COMMON_SPREADSHEET_TEXT_DECODE_H

#include "common/base/buffer.h"
#include "common/spreadsheet/error.h"

/* Fills `text` with valid UTF-8 that has no NUL and no byte-order mark. A byte-order mark wins over
 * `encoding`, which may be NULL. The caller frees `text` either way. */
bool decode_text(const char *bytes, size_t length, const char *encoding, struct buffer *text,
                 struct table_error *error);

#endif
