/* Wide tables: a column for each design. */
#include "common/spreadsheet/layout/heading.h"

#include "common/base/memory.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

struct sheet {
    size_t top, first_row; /* the same row if there is no header */
    size_t width;
    size_t *designs; /* of each column, or INDEX_NONE */
};

static bool find_top(struct reader *reader, struct sheet *sheet)
{
    enum header_choice header =
        reader->header == HEADER_DETECT ? guess_heading(reader, sheet->top) : reader->header;
    sheet->first_row = sheet->top + (header == HEADER_YES);
    return header != HEADER_DETECT ||
           table_refuse(reader->error, grid_line(&reader->grid, sheet->top), 0,
                        "this row could hold values or the names of designs; set the option "
                        "header to yes or no");
}

static bool has_values(struct reader *reader, const struct sheet *sheet, size_t column)
{
    for (size_t row = sheet->first_row; row < reader->grid.row_count; row++)
        if (*grid_text(&reader->grid, row, column))
            return true;
    return false;
}

/* The row numbers that R, pandas and people put in front. */
static bool has_row_numbers(struct reader *reader, const struct sheet *sheet)
{
    static const char *const names[] = {"",   "#",   "rownames",    "row", "index",
                                        "id", "run", "replication", "rep"};
    const char *name = grid_text(&reader->grid, sheet->top, 0);
    size_t rows = reader->grid.row_count - sheet->first_row, i = 0;
    while (i < COUNT_OF(names) && strcasecmp(name, names[i]) != 0)
        i++;
    return i < COUNT_OF(names) && index_get(&reader->known.exact, name) == INDEX_NONE &&
           counts_up(reader, (struct spot){sheet->first_row, 0}, rows, true);
}

static bool name_column(struct reader *reader, struct sheet *sheet, size_t column)
{
    struct spot spot = {sheet->top, column};
    bool header = sheet->first_row > sheet->top;
    char number[24];
    snprintf(number, sizeof number, "%zu", column + 1);
    const char *name = header ? grid_text(&reader->grid, sheet->top, column) : number;
    sheet->designs[column] = INDEX_NONE;
    if (!*name || (header && !column && has_row_numbers(reader, sheet)))
        return true;
    size_t before = reader->table->design_count;
    if (find_design(reader, &name, spot, &sheet->designs[column]))
        return reader->table->design_count > before ||
               refuse_at(reader, spot, "an earlier column also holds the design \"%s\"; rename one",
                         EXCERPT(name));
    if (header || !reader->error->unknown_design)
        return false;
    (void)refuse_at(reader, spot,
                    "columns without a header are the designs 1, 2, ..., but the study has no "
                    "design \"%s\"; add a row of names, or set the option header to yes if this "
                    "is one",
                    name);
    reader->error->unknown_design = true;
    return false;
}

static bool read_row(struct reader *reader, const struct sheet *sheet, size_t row, size_t skipped)
{
    size_t before = reader->table->row_count;
    if (!check_row_width(reader, row, sheet->top))
        return false;
    for (size_t column = skipped; column < grid_width(&reader->grid, row); column++) {
        struct spot spot = {row, column};
        struct table_row out = {.design = sheet->designs[column], .n = 1};
        if (!read_number(reader, spot, TABLE_MAX_VALUE, &out.value))
            return false;
        if (isnan(out.value))
            continue;
        if (out.design == INDEX_NONE)
            return refuse_at(reader, spot, "the column has a value but no name in line %zu",
                             grid_line(&reader->grid, sheet->top));
        if (!add_row(reader, spot, out))
            return false;
    }
    reader->table->missing += reader->table->design_count - (reader->table->row_count - before);
    return true;
}

static void survey(struct reader *reader, struct sheet *sheet)
{
    struct number_evidence values = {0};
    for (size_t row = sheet->top; row < reader->grid.row_count; row++) {
        size_t width = grid_width(&reader->grid, row);
        sheet->width = width > sheet->width ? width : sheet->width;
        if (row == sheet->top && (reader->header == HEADER_YES || count_words(reader, row)))
            continue;
        for (size_t column = 0; column < width; column++)
            number_observe(&values, grid_text(&reader->grid, row, column));
    }
    size_t allowed = reader->grid.rows[sheet->top].written;
    sheet->width = sheet->width < allowed ? sheet->width : allowed;
    choose_style(reader, values, (struct number_evidence){0});
}

static bool check_shape(struct reader *reader, const struct sheet *sheet)
{
    size_t line = grid_line(&reader->grid, sheet->top);
    if (sheet->first_row == reader->grid.row_count)
        return table_refuse(reader->error, line, 0, "there are no rows below the header");
    if (sheet->first_row == sheet->top && !has_values(reader, sheet, 0))
        return table_refuse(reader->error, line, 1,
                            "the first column is empty, so it is unclear which is design 1; "
                            "delete it, or add a row of names");
    return true;
}

static bool read_sheet(struct reader *reader, struct sheet *sheet)
{
    for (size_t column = 0; column < sheet->width; column++)
        if (!name_column(reader, sheet, column))
            return false;
    bool numbered = sheet->first_row > sheet->top && has_row_numbers(reader, sheet);
    for (size_t row = sheet->first_row; row < reader->grid.row_count; row++)
        if (!read_row(reader, sheet, row, numbered))
            return false;
    return true;
}

static bool is_set(const char *option)
{
    return option && *option;
}

bool read_wide(struct reader *reader)
{
    const struct table_options *options = reader->options;
    if (options->design_columns[0] || is_set(options->value_column) ||
        is_set(options->subject_column) || is_set(options->key_column) || options->where[0])
        return table_refuse(reader->error, 0, 0,
                            "in a wide table every column is a design, so design_column, "
                            "value_column, subject_column, key_column and where do not apply");
    struct sheet sheet = {.top = grid_first_row(&reader->grid)};
    reader->table->part_count = 1;
    survey(reader, &sheet);
    if (!find_top(reader, &sheet) || !check_shape(reader, &sheet))
        return false;
    sheet.designs = allocate(sheet.width, sizeof *sheet.designs);
    bool good = read_sheet(reader, &sheet);
    free(sheet.designs);
    return good;
}
