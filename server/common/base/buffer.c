/* Grows a buffer, and writes numbers and times into it. */
#include "common/base/buffer.h"

#include "common/base/memory.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { SMALLEST_CAPACITY = 256 };

void buffer_grow(struct buffer *buffer, size_t more)
{
    size_t needed = buffer->length + more + 1;
    buffer->data = grow(buffer->data, &buffer->capacity,
                        needed < SMALLEST_CAPACITY ? SMALLEST_CAPACITY : needed, 1);
}

void buffer_integer(struct buffer *buffer, int64_t value)
{
    char digits[24], *end = digits + sizeof digits, *at = end;
    uint64_t rest = value < 0 ? -(uint64_t)value : (uint64_t)value;
    do
        *--at = (char)('0' + rest % 10);
    while (rest /= 10);
    if (value < 0)
        *--at = '-';
    buffer_add(buffer, at, (size_t)(end - at));
}

void buffer_number(struct buffer *buffer, double value)
{
    /* A whole number of up to 15 digits, which is what %.15g would print, but quicker. */
    if (fabs(value) < 1e15 && value == (double)(int64_t)value) {
        buffer_integer(buffer, (int64_t)value);
        return;
    }
    char text[32];
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(text, sizeof text, "%.*g", digits, value);
        if (digits == 17 || strtod(text, NULL) == value)
            break;
    }
    buffer_text(buffer, text);
}

void buffer_time(struct buffer *buffer, int64_t ms)
{
    /* Every lease of a reply has the same time, so the last one formatted is kept. */
    static _Thread_local struct {
        time_t second;
        size_t length;
        char text[32];
    } last;
    time_t second = (time_t)(ms / 1000);
    if (!last.length || last.second != second) {
        struct tm parts;
        gmtime_r(&second, &parts);
        last.second = second;
        last.length = strftime(last.text, sizeof last.text, "%Y-%m-%dT%H:%M:%SZ", &parts);
    }
    buffer_add(buffer, last.text, last.length);
}

void buffer_printf(struct buffer *buffer, const char *format, ...)
{
    char *text = NULL;
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    buffer_add(buffer, must(length < 0 ? NULL : text), (size_t)length);
    free(text);
}

char *buffer_take(struct buffer *buffer)
{
    char *text = buffer->data ? buffer->data : copy_text("");
    *buffer = (struct buffer){0};
    return text;
}

void buffer_free(struct buffer *buffer)
{
    free(buffer->data);
    *buffer = (struct buffer){0};
}
