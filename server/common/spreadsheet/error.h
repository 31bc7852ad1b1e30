/* Why a file was refused. */
#ifndef COMMON_SPREADSHEET_ERROR_H
#define COMMON_SPREADSHEET_ERROR_H

#include <stdbool.h>
#include <stddef.h>

struct table_error {
    size_t line, column;                         /* from 1; 0 where none applies */
    bool too_large, unknown_design, unsupported; /* for the API's code */
    char text[1536]; /* the cause and what to do, with line and column */
};

/* Fills the error, putting "line L, column C: " before the text. */
void table_explain(struct table_error *error, size_t line, size_t column, const char *format, ...)
    __attribute__((format(printf, 4, 5)));
/* The same, as an expression that is false. */
#define table_refuse(...) (table_explain(__VA_ARGS__), false)

/* The start of a user's text, without control characters, for use within one message. */
struct excerpt {
    char text[64];
};
struct excerpt table_excerpt(const char *text);
#define EXCERPT(of) (table_excerpt(of).text)

#endif
