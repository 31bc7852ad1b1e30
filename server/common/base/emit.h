/* Writes JSON straight into a buffer. jansson reads our JSON but does not write it: it has no
 * shortest form of a double, and a tree for each reply would cost more than the decision does.
 * `key` is a literal that needs no escaping, or NULL in a list. Commas are supplied. */
#ifndef COMMON_BASE_EMIT_H
#define COMMON_BASE_EMIT_H

#include "common/base/buffer.h"

#include <jansson.h>
#include <stdbool.h>

void emit_object(struct buffer *out, const char *key);
void emit_object_end(struct buffer *out);
void emit_list(struct buffer *out, const char *key);
void emit_list_end(struct buffer *out);

void emit_null(struct buffer *out, const char *key);
void emit_bool(struct buffer *out, const char *key, bool value);
void emit_integer(struct buffer *out, const char *key, int64_t value);

/* These write null for what is absent: an id or time of 0, a number that is not finite, NULL. */
void emit_id(struct buffer *out, const char *key, int64_t id);
void emit_time(struct buffer *out, const char *key, int64_t ms);
void emit_number(struct buffer *out, const char *key, double value);
void emit_text(struct buffer *out, const char *key, const char *text);
void emit_raw(struct buffer *out, const char *key, const char *json);

void emit_numbers(struct buffer *out, const char *key, const double *values, size_t count);
/* With keys sorted, so that equal values give equal text. */
void emit_json(struct buffer *out, const char *key, json_t *value);
/* For people: keys stay in their order, and a whole number has no decimal point. */
void emit_json_as_given(struct buffer *out, const char *key, const json_t *value);
/* A JSON string alone. Bytes that are not UTF-8 become U+FFFD. */
void emit_quoted(struct buffer *out, const char *text);

#endif
