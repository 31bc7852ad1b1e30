/* The one reader of users' spreadsheets: for uploads, `ocba import` and `ocba simulate --data`. */
#ifndef TABLE_TABLE_H
#define TABLE_TABLE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { TABLE_MAX_ROWS = 500000, TABLE_MAX_REPEATS = 16 };

/* Zeroed, it reads a long table and detects the rest. Text is as the user gave it, or NULL. */
struct table_options {
    const char *design_columns[TABLE_MAX_REPEATS]; /* "design" by default; joined by a space */
    const char *where[TABLE_MAX_REPEATS];          /* COLUMN=TEXT or COLUMN!=TEXT */
    const char *value_column, *subject_column, *key_column;
    const char *layout;    /* long or wide */
    const char *header;    /* yes or no */
    const char *delimiter; /* comma, semicolon or tab */
    const char *decimal;   /* point or comma */
    const char *encoding;  /* a name that iconv knows */
};

/* Sets the option with this name: design_column, value_column, subject_column, key_column, where,
 * layout, header, delimiter, decimal or encoding. False if there is none, or it has too many. */
bool table_set_option(struct table_options *options, const char *name, const char *value);

struct table_row {
    size_t design;             /* into table.designs; SIZE_MAX if the file names only subjects */
    const char *subject, *key; /* or NULL */
    int64_t n;                 /* 1, or more for a summary */
    double value, variance;    /* a summary's mean and sample variance */
    size_t line, column;       /* of the value, from 1 */
};

struct table {
    char **designs; /* in order of first appearance */
    size_t design_count;
    struct table_row *rows;
    size_t row_count;
    size_t missing;  /* values that were blank, NA or . */
    size_t filtered; /* rows that `where` left out, or that an export marks void */
    struct table_storage *storage;
};

struct table_error {
    size_t line, column; /* from 1; 0 where none applies */
    bool too_large;
    char text[512]; /* the cause and what to do, with line and column */
};

bool table_read(const char *bytes, size_t length, const struct table_options *options,
                struct table *table, struct table_error *error);
void table_free(struct table *table);

#endif
