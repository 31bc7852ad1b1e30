/* The one reader of users' spreadsheets: for uploads, `ocba import` and `ocba simulate --data`. */
#ifndef COMMON_SPREADSHEET_TABLE_H
#define COMMON_SPREADSHEET_TABLE_H

#include "common/spreadsheet/error.h"

#include <stdint.h>

enum {
    TABLE_MAX_ROWS = 500000,
    TABLE_MAX_DESIGNS = 100000,
    TABLE_MAX_REPEATS = 16,
    TABLE_MAX_TEXT = 256, /* bytes of a design's name, a subject or a key */
};

#define TABLE_MAX_VALUE 1e140 /* as OCBA_MAX_VALUE */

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
    /* A study's design names, or NULL. With them, each design of the file must match one, and
     * table.designs holds the study's spelling. Without, 0,5 and 0.50 are one design, 0.5. */
    const char *const *known_designs;
    size_t known_count;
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
    char **designs; /* in order of first appearance; one may have no values */
    size_t design_count;
    const char *part_names[TABLE_MAX_REPEATS]; /* the headers of the columns that name designs */
    size_t part_count;
    char **parts; /* what each design has in those columns: design_count by part_count */
    struct table_row *rows;
    size_t row_count;
    size_t missing;     /* values that were blank, NA or . */
    size_t filtered;    /* rows that `where` left out, or that an export marks void */
    bool other_columns; /* a long table has more than its designs, values and keys */
    bool exported;      /* it has the columns of one of our exports */
    char *text;         /* that subjects, keys and part_names point into */
};

/* On failure there is nothing to free. The table does not point into `bytes`. */
bool table_read(const char *bytes, size_t length, const struct table_options *options,
                struct table *table, struct table_error *error);
void table_free(struct table *table);

struct table_count_values {
    int64_t n;
    double mean; /* 0 without values */
};

/* One for each design, to free. */
struct table_count_values *table_count_values(const struct table *table);

#endif
