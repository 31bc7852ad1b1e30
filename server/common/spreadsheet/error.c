#include "common/spreadsheet/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* The longest start of at most `limit` bytes that splits no character. */
static size_t whole_characters(const char *text, size_t limit)
{
    size_t length = strnlen(text, limit);
    while (length && ((unsigned char)text[length] & 0xC0) == 0x80)
        length--;
    return length;
}

void table_explain(struct table_error *error, size_t line, size_t column, const char *format, ...)
{
    char text[2 * sizeof error->text];
    int used = 0;
    if (line && column)
        used = snprintf(text, sizeof text, "line %zu, column %zu: ", line, column);
    else if (line)
        used = snprintf(text, sizeof text, "line %zu: ", line);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text + used, sizeof text - (size_t)used, format, arguments);
    va_end(arguments);
    *error = (struct table_error){.line = line, .column = column};
    memcpy(error->text, text, whole_characters(text, sizeof error->text - 1));
}

struct excerpt table_excerpt(const char *text)
{
    struct excerpt excerpt = {0};
    size_t length = whole_characters(text, sizeof excerpt.text - sizeof "...");
    for (size_t i = 0; i < length; i++) {
        unsigned char c = (unsigned char)text[i];
        excerpt.text[i] = c < ' ' || c == 0x7F ? '?' : (char)c;
        if (i && (unsigned char)text[i - 1] == 0xC2 && c < 0xA0) /* U+0080 to U+009F */
            excerpt.text[i - 1] = excerpt.text[i] = '?';
    }
    if (text[length])
        memcpy(excerpt.text + length, "...", sizeof "...");
    return excerpt;
}
