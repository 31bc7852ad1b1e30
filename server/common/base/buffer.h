/* Growing text. Zeroed, a buffer is empty. `data` ends in a NUL once anything is added. */
#ifndef COMMON_BASE_BUFFER_H
#define COMMON_BASE_BUFFER_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

struct buffer {
    char *data;
    size_t length, capacity;
};

/* Makes room for this many more bytes and a NUL. */
void buffer_grow(struct buffer *buffer, size_t more);

/* Inline, because replies are built from many short literals. */
static inline void buffer_add(struct buffer *buffer, const void *bytes, size_t length)
{
    if (!buffer->data || buffer->length + length >= buffer->capacity)
        buffer_grow(buffer, length);
    if (length)
        memcpy(buffer->data + buffer->length, bytes, length);
    buffer->length += length;
    buffer->data[buffer->length] = '\0';
}

static inline void buffer_text(struct buffer *buffer, const char *text)
{
    buffer_add(buffer, text, strlen(text));
}

static inline void buffer_char(struct buffer *buffer, char c)
{
    buffer_add(buffer, &c, 1);
}

void buffer_integer(struct buffer *buffer, int64_t value);
/* The shortest of 15 to 17 digits that reads back as the same double. */
void buffer_number(struct buffer *buffer, double value);
/* RFC 3339 in UTC, from milliseconds since 1970. */
void buffer_time(struct buffer *buffer, int64_t ms);
void buffer_printf(struct buffer *buffer, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
/* Hands the text to the caller to free, and leaves the buffer empty. */
char *buffer_take(struct buffer *buffer);
void buffer_free(struct buffer *buffer);

#endif
