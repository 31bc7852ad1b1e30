/* Decodes UTF-8 strictly: no overlong forms and no surrogates. */
#include "common/base/utf8.h"

#include <stdint.h>
#include <string.h>

static bool continues(char byte)
{
    return ((unsigned char)byte & 0xC0) == 0x80;
}

size_t utf8_decode(const char *text, uint32_t *point)
{
    static const uint32_t smallest[] = {[2] = 0x80, [3] = 0x800, [4] = 0x10000};
    unsigned char first = (unsigned char)*text;
    *point = first;
    if (first < 0x80)
        return 1;
    if (first < 0xC0 || first > 0xF4)
        return 0;
    size_t width = first < 0xE0 ? 2 : first < 0xF0 ? 3 : 4;
    uint32_t code = first & (0x7FU >> width);
    for (size_t i = 1; i < width; i++) {
        if (!continues(text[i]))
            return 0;
        code = code << 6 | ((unsigned char)text[i] & 0x3F);
    }
    bool surrogate = code >= 0xD800 && code <= 0xDFFF;
    if (code < smallest[width] || code > 0x10FFFF || surrogate)
        return 0;
    *point = code;
    return width;
}

size_t utf8_width(const char *text)
{
    uint32_t point;
    return utf8_decode(text, &point);
}

bool utf8_valid(const char *text)
{
    while (*text) {
        size_t width = utf8_width(text);
        if (!width)
            return false;
        text += width;
    }
    return true;
}

const char *utf8_tail(const char *text, size_t bytes)
{
    size_t length = strlen(text);
    if (length > bytes)
        text += length - bytes;
    while (continues(*text))
        text++;
    return text;
}
