/* The one reader of users' spreadsheets: for uploads, `ocba import` and `ocba simulate --data`.
 *
 * It judges a file by what the cells hold, and says what it took them for. Where two readings would
 * give different values and neither is plainly right, it refuses and shows both.
 *
 * Its folders, in the order in which a file passes through them:
 * - text/ knows encodings, numbers and names.
 * - sheet/ makes rows of cells from CSV, and xlsx/ from a workbook.
 * - layout/ finds the header, the designs and the values.
 * - judge/ tells values from counters, sums and codes.
 * - designs/ finds the design that each row means.
 * - reading/ is the state that the last three share. */
#ifndef COMMON_SPREADSHEET_TABLE_H
#define COMMON_SPREADSHEET_TABLE_H

#include "common/spreadsheet/account.h"
#include "common/spreadsheet/error.h"
#include "common/spreadsheet/options.h"

#include <stdint.h>

enum {
    TABLE_MAX_ROWS = 500000,
    TABLE_MAX_DESIGNS = 100000,
    TABLE_MAX_TEXT = 256, /* bytes of a design's name, a subject or a key */
    TABLE_MAX_REPLICATION = 1000000000,
};

#define TABLE_MAX_VALUE 1e140 /* as OCBA_MAX_VALUE */
#define WORKBOOK_MEDIA_TYPE "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
#define TABLE_NO_DESIGN SIZE_MAX

/* One result: a row of a long table, or a cell of any other. */
struct table_row {
    size_t design;             /* into table.designs; TABLE_NO_DESIGN if it names only a subject */
    const char *subject, *key; /* or NULL */
    int64_t n;                 /* 1, or more for a summary */
    double value, variance;    /* of a summary too; see table_values if there are several outputs */
    size_t line, column;       /* of the value, from 1 */
    uint32_t replication;      /* from 1; 0 if the file gives none */
    uint32_t sheet_row;        /* for the reader's own use */
};

struct table {
    char **designs; /* in order of first appearance; one may have no values */
    size_t design_count;
    const char *part_names[TABLE_MAX_PARTS]; /* the headers of the columns that name designs */
    size_t part_count;
    char **parts;  /* what each design has in those columns: design_count by part_count */
    char **params; /* each design's as JSON, if this is an export read without a study; or NULL */

    const char *outputs[TABLE_MAX_OUTPUTS]; /* their names */
    size_t output_count;                    /* at least 1 */

    struct table_row *rows; /* each key comes once */
    size_t row_count;
    double *values, *variances; /* see table_values and table_variances */

    size_t missing;  /* values that were blank, NA or a code for missing */
    size_t filtered; /* rows that `where` left out, or that an export marks void */
    size_t repeated; /* rows with the key or subject of an earlier row */
    struct account account;

    bool exported;             /* it has the columns of one of our exports */
    bool replications_are_set; /* by the user or by an export, and not taken from the layout */

    char **texts; /* that subjects, keys, params and the names of columns point into */
    size_t text_count, text_capacity;
};

/* On failure there is nothing to free. The table points into neither `bytes` nor `options`. */
bool table_read(const char *bytes, size_t length, const struct table_options *options,
                struct table *table, struct table_error *error);
void table_free(struct table *table);
/* Gives the table some text to free with it, and returns the text. */
char *table_own(struct table *table, char *text);

/* A row's value of each output. With several outputs, one that the row lacks is NaN. */
static inline double *table_values(const struct table *table, size_t row)
{
    return table->output_count > 1 ? table->values + row * table->output_count
                                   : &table->rows[row].value;
}

/* The same for the variances of a row that is a summary. */
static inline double *table_variances(const struct table *table, size_t row)
{
    return table->output_count > 1 ? table->variances + row * table->output_count
                                   : &table->rows[row].variance;
}

struct design_mean {
    int64_t n;
    double mean; /* 0 without values */
};

/* Of one output, for each design. The caller frees them. */
struct design_mean *table_means(const struct table *table, size_t output);

#endif
