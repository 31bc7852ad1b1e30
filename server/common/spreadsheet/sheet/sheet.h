/* A CSV file as rows of UTF-8 cells, whatever its encoding, delimiter and line ends. */
#ifndef COMMON_SPREADSHEET_SHEET_SHEET_H
#define COMMON_SPREADSHEET_SHEET_SHEET_H

#include "common/spreadsheet/error.h"

#include <stdint.h>

enum {
    SHEET_MAX_ROWS = 2000000,
    SHEET_MAX_COLUMNS = 100001, /* the most designs, and row numbers */
    SHEET_MAX_CELLS = 16000000,
    SHEET_MAX_CELL_BYTES = 1 << 20,
    SHEET_MAX_BYTES = 1 << 30,
};

/* NULL means detect. */
struct sheet_options {
    const char *delimiter; /* comma, semicolon or tab */
    const char *encoding;  /* a name that iconv knows */
};

/* Empty rows and a `sep=` line are left out. Rows and columns count from 0. */
struct sheet {
    size_t row_count;
    char delimiter;
    char *text;      /* every cell, each ending in a NUL */
    uint32_t *cells; /* offsets into text */
    struct sheet_row {
        uint32_t first_cell, width, line;
        uint32_t written; /* cells, with the empty ones at the end */
    } * rows;
};

bool sheet_read(const char *bytes, size_t length, const struct sheet_options *options,
                struct sheet *sheet, struct table_error *error);
void sheet_free(struct sheet *sheet);

/* Just as written, but for quotes and the spaces outside them. "" past the end of the row. */
const char *sheet_cell(const struct sheet *sheet, size_t row, size_t column);
/* Without a formula guard or any white space around it. Changes the cell for good. */
const char *sheet_text(struct sheet *sheet, size_t row, size_t column);
/* The number of cells up to the last that is not empty. */
size_t sheet_width(const struct sheet *sheet, size_t row);
/* The line of the file on which the row starts, from 1. */
size_t sheet_line(const struct sheet *sheet, size_t row);
/* The first row below any title and comment lines. */
size_t sheet_first_row(const struct sheet *sheet);

#endif
