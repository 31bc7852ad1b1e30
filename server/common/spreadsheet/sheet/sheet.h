/* A sheet is a file's rows of UTF-8 cells, whether it was saved as CSV, in any encoding and with
 * any delimiter, or as a workbook. It knows nothing of what the cells mean. */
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
    const char *delimiter; /* comma, semicolon, tab, space or pipe */
    const char *encoding;  /* a name that iconv knows */
    const char *name;      /* of a workbook's sheet, or its number from 1 */
    bool spaces_are_text;  /* never detect them as the delimiter */
    bool drops_marks;      /* byte-order marks within the text, as where files were joined */
};

/* What a workbook says that a cell holds. Every cell of a CSV file is text. */
enum cell_type {
    CELL_TEXT,
    CELL_NUMBER,       /* with a decimal point, and no mark between thousands */
    CELL_DATE,         /* or a time, spelt as in 2024-01-31 12:00:00 */
    CELL_ERROR,        /* such as #DIV/0! */
    CELL_UNCALCULATED, /* a formula whose result was not saved */
};

struct sheet_row {
    uint32_t first_cell;
    uint32_t width;   /* the cells up to the last that is not empty */
    uint32_t line;    /* of the file, on which the row starts, from 1 */
    uint32_t written; /* the cells, with the empty ones at the end */
};

/* Empty rows and a `sep=` line are left out. Rows and columns count from 0. */
struct sheet {
    struct sheet_row *rows;
    size_t row_count;
    char *text;      /* every cell, each ending in a NUL */
    uint32_t *cells; /* offsets into text */
    size_t cell_count;

    /* Of CSV text. */
    char delimiter; /* a space stands for any run of spaces and tabs */
    char encoding[40];

    /* Of a workbook, and otherwise NULL or 0. */
    char *name;
    unsigned char *types;       /* an enum cell_type for each cell */
    size_t hidden_rows;         /* which are read like the others */
    size_t first_hidden_column; /* from 1, and read too; or 0 */
};

/* On failure there is nothing to free. On success there is at least one row. */
bool sheet_read(const char *bytes, size_t length, const struct sheet_options *options,
                struct sheet *sheet, struct table_error *error);
void sheet_free(struct sheet *sheet);
/* Whether the bytes begin as a workbook does. */
bool sheet_is_workbook(const char *bytes, size_t length);

static inline size_t sheet_width(const struct sheet *sheet, size_t row)
{
    return sheet->rows[row].width;
}

static inline size_t sheet_line(const struct sheet *sheet, size_t row)
{
    return sheet->rows[row].line;
}

/* Whether the row starts further down than the line after that of the row before it. */
static inline bool sheet_has_gap_above(const struct sheet *sheet, size_t row)
{
    return sheet_line(sheet, row) > sheet_line(sheet, row - 1) + 1;
}

/* Just as written, but for quotes and the spaces outside them. "" past the end of the row. */
const char *sheet_cell(const struct sheet *sheet, size_t row, size_t column);
/* Without a formula guard or any white space around it. Changes the cell for good. */
const char *sheet_text(struct sheet *sheet, size_t row, size_t column);
enum cell_type sheet_type(const struct sheet *sheet, size_t row, size_t column);
/* Moves a row's cells one column to the right. For CSV only. */
void sheet_indent_row(struct sheet *sheet, size_t row);

/* For the readers of each format. */
bool sheet_text_is_blank(const char *text);
/* Fills the error for a file past the limits above, and gives false. */
bool sheet_refuse_size(size_t line, struct table_error *error);

#endif
