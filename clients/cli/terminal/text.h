/* Text for people. Whatever came from a user or a server passes through here, so that it cannot
 * move the cursor or recolour the terminal. */
#ifndef CLI_TERMINAL_TEXT_H
#define CLI_TERMINAL_TEXT_H

#include "common/base/buffer.h"

#include <jansson.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>

/* Adds text with control characters and broken UTF-8 written as escapes such as \x1b. */
void text_safe(struct buffer *out, const char *text);
/* Adds bytes as valid UTF-8 without NULs: U+FFFD stands for what is not. They must be part of a
 * text that ends in a NUL. */
void text_repair(struct buffer *out, const char *bytes, size_t length);
/* The terminal columns that safe text takes. */
size_t text_width(const char *text);
/* A JSON string. If the text is not UTF-8, says so and gives NULL. */
json_t *text_json(const char *text);
/* A JSON number, or null for NaN and the infinities. */
json_t *number_or_null(double number);
/* A field's text, or "" if it holds none. */
const char *field_text(const json_t *object, const char *name);
/* A field's number, or NaN if it holds none. */
double field_number(const json_t *object, const char *name);
/* A field's integer, or 0 if it holds none. */
long long field_integer(const json_t *object, const char *name);

/* Each prints one safe line. `say` goes to standard output; the others go to standard error after
 * "ocba: ". `complain` gives EXIT_FAILURE. */
void say(const char *format, ...) __attribute__((format(printf, 1, 2)));
int complain(const char *format, ...) __attribute__((format(printf, 1, 2)));
void vcomplain(const char *format, va_list values) __attribute__((format(printf, 1, 0)));

/* The same, on standard error but without "ocba: ": for news that is no complaint. */
void inform(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Prints each line of the text safely, behind a bar. */
void say_quoted(FILE *out, const char *text);
/* Fills lines from column `indent`, where the first already stands, up to `width`. */
void print_wrapped(FILE *out, const char *text, int indent, int width);
/* Indented, on standard output, with each number in its shortest exact form. */
void print_json(const json_t *value);
/* The same on one line, into a buffer. */
void text_of_json(struct buffer *out, const json_t *value);
/* The same, but a string has no quotes. */
void text_of_value(struct buffer *out, const json_t *value);

#endif
