/* Writes each kind of JSON value, and escapes text. */
#include "common/base/emit.h"

#include "common/base/memory.h"
#include "common/base/utf8.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Writes what goes before a value: a comma unless it is the first, and its key if it has one. */
static void begin(struct buffer *out, const char *key)
{
    char last = out->length ? out->data[out->length - 1] : '[';
    if (last != '{' && last != '[' && last != ':')
        buffer_char(out, ',');
    if (key) {
        buffer_char(out, '"');
        buffer_text(out, key);
        buffer_add(out, "\":", 2);
    }
}

void emit_raw(struct buffer *out, const char *key, const char *json)
{
    begin(out, key);
    buffer_text(out, json ? json : "null");
}

void emit_object(struct buffer *out, const char *key)
{
    emit_raw(out, key, "{");
}

void emit_object_end(struct buffer *out)
{
    buffer_char(out, '}');
}

void emit_list(struct buffer *out, const char *key)
{
    emit_raw(out, key, "[");
}

void emit_list_end(struct buffer *out)
{
    buffer_char(out, ']');
}

void emit_null(struct buffer *out, const char *key)
{
    emit_raw(out, key, NULL);
}

void emit_bool(struct buffer *out, const char *key, bool value)
{
    emit_raw(out, key, value ? "true" : "false");
}

void emit_integer(struct buffer *out, const char *key, int64_t value)
{
    begin(out, key);
    buffer_integer(out, value);
}

void emit_id(struct buffer *out, const char *key, int64_t id)
{
    if (id)
        emit_integer(out, key, id);
    else
        emit_null(out, key);
}

void emit_time(struct buffer *out, const char *key, int64_t ms)
{
    emit_raw(out, key, ms ? "\"" : NULL);
    if (ms) {
        buffer_time(out, ms);
        buffer_char(out, '"');
    }
}

void emit_number(struct buffer *out, const char *key, double value)
{
    begin(out, key);
    if (isfinite(value))
        buffer_number(out, value);
    else
        buffer_text(out, "null");
}

void emit_numbers(struct buffer *out, const char *key, const double *values, size_t count)
{
    emit_list(out, key);
    for (size_t i = 0; i < count; i++)
        emit_number(out, NULL, values[i]);
    emit_list_end(out);
}

/* How many bytes at the start of the text need no escape. */
static size_t plain_run(const char *text)
{
    for (size_t length = 0;;) {
        unsigned char byte = (unsigned char)text[length];
        if (byte < 0x20 || byte == 0x7F || byte == '"' || byte == '\\')
            return length;
        size_t width = byte < 0x80 ? 1 : utf8_width(text + length);
        if (!width)
            return length;
        length += width;
    }
}

void emit_quoted(struct buffer *out, const char *text)
{
    buffer_char(out, '"');
    for (;; text++) {
        size_t plain = plain_run(text);
        buffer_add(out, text, plain);
        text += plain;
        unsigned char byte = (unsigned char)*text;
        if (!byte)
            break;
        if (byte == '"' || byte == '\\')
            buffer_printf(out, "\\%c", byte);
        else if (byte == '\n')
            buffer_text(out, "\\n");
        else
            buffer_printf(out, "\\u%04x", byte < 0x80 ? byte : 0xFFFD);
    }
    buffer_char(out, '"');
}

void emit_text(struct buffer *out, const char *key, const char *text)
{
    begin(out, key);
    if (text)
        emit_quoted(out, text);
    else
        buffer_text(out, "null");
}

static int compare_keys(const void *a, const void *b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

enum json_style { CANONICAL, AS_GIVEN };

static void emit_tree(struct buffer *out, const char *key, json_t *value, enum json_style style);

static void emit_members(struct buffer *out, json_t *object, enum json_style style)
{
    const char **keys = allocate(json_object_size(object), sizeof *keys);
    size_t count = 0;
    for (void *at = json_object_iter(object); at; at = json_object_iter_next(object, at))
        keys[count++] = json_object_iter_key(at);
    if (style == CANONICAL)
        qsort(keys, count, sizeof *keys, compare_keys);
    for (size_t i = 0; i < count; i++) {
        emit_text(out, NULL, keys[i]);
        buffer_char(out, ':');
        emit_tree(out, NULL, json_object_get(object, keys[i]), style);
    }
    free(keys);
}

/* Where it is stored, 2.0 stays 2.0, since a simulator may care which type its parameter has. */
static void emit_real(struct buffer *out, const char *key, double value, enum json_style style)
{
    begin(out, key);
    size_t start = out->length;
    buffer_number(out, value);
    if (style == CANONICAL && !strpbrk(out->data + start, ".e"))
        buffer_text(out, ".0");
}

static void emit_tree(struct buffer *out, const char *key, json_t *value, enum json_style style)
{
    if (json_is_object(value)) {
        emit_object(out, key);
        emit_members(out, value, style);
        emit_object_end(out);
    } else if (json_is_array(value)) {
        emit_list(out, key);
        for (size_t i = 0; i < json_array_size(value); i++)
            emit_tree(out, NULL, json_array_get(value, i), style);
        emit_list_end(out);
    } else if (json_is_integer(value)) {
        emit_integer(out, key, json_integer_value(value));
    } else if (json_is_real(value)) {
        emit_real(out, key, json_real_value(value), style);
    } else if (json_is_boolean(value)) {
        emit_bool(out, key, json_is_true(value));
    } else {
        emit_text(out, key, json_string_value(value));
    }
}

void emit_json(struct buffer *out, const char *key, json_t *value)
{
    emit_tree(out, key, value, CANONICAL);
}

void emit_json_as_given(struct buffer *out, const char *key, const json_t *value)
{
    emit_tree(out, key, (json_t *)value, AS_GIVEN); /* jansson iterates only over what may change */
}
