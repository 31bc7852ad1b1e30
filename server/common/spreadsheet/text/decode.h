/* From a file's bytes to UTF-8 text. */
#ifndef COMMON_SPREADSHEET_TEXT_DECODE_H
#define COMMON_SPREADSHEET_TEXT_DECODE_H

#include "common/base/buffer.h"
#include "common/spreadsheet/error.h"

enum { DECODE_MAX_BYTES = 1 << 30 }; /* conversion stops soon after this many */

/* Fills `text` with valid UTF-8 that has no NUL and does not start with a byte-order mark. Such a
 * mark wins over `encoding`, which may be NULL. Gives the name of the encoding that it read, or
 * NULL if it refuses the bytes. The caller frees `text` either way. */
const char *decode_text(const char *bytes, size_t length, const char *encoding, struct buffer *text,
                        struct table_error *error);
bool decode_has_mark(const char *bytes, size_t length);
/* For tokens and JSON, which Windows tools save with a byte-order mark, often in UTF-16. Turns text
 * that has a mark into UTF-8 without one. False, with no change, if it is not what its mark says.
 */
bool decode_marked(struct buffer *text);

#endif
