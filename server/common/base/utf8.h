/* Reading UTF-8. Text ends in a NUL, and nothing is read past it. */
#ifndef COMMON_BASE_UTF8_H
#define COMMON_BASE_UTF8_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The bytes in the character that starts here, or 0 if it is not valid UTF-8. */
size_t utf8_width(const char *text);
/* The same, and sets `point` to the character, or to the first byte if it is not valid. */
size_t utf8_decode(const char *text, uint32_t *point);
bool utf8_valid(const char *text);
/* The last whole characters of valid text that fit in `bytes`. */
const char *utf8_tail(const char *text, size_t bytes);

#endif
