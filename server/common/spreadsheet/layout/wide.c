/* Wide tables: a column for each design. */
#include "common/spreadsheet/layout/heading.h"

#include "common/base/memory.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

struct wide_table {
    size_t top, first_row; /* the same row if there is no header */
    size_t width;
    size_t *designs; /* of each column, or INDEX_NONE */
};

static bool find_top(struct reading *reading, struct wide_table *wide)
{
    enum header_choice header =
        reading->header == HEADER_DETECT ? guess_heading(reading, wide->top) : reading->header;
    wide->first_row = wide->top + (header == HEADER_YES);
    return header != HEADER_DETECT ||
           table_refuse(reading->error, sheet_line(&reading->sheet, wide->top), 0,
                        "this row could hold values or the names of designs; set the option "
                        "header to yes or no");
}

static bool has_values(struct reading *reading, const struct wide_table *wide, size_t column)
{
    for (size_t row = wide->first_row; row < reading->sheet.row_count; row++)
        if (*sheet_text(&reading->sheet, row, column))
            return true;
    return false;
}

/* The row numbers that R, pandas and people put in front. */
static bool has_row_numbers(struct reading *reading, const struct wide_table *wide)
{
    static const char *const names[] = {"",   "#",   "rownames",    "row", "index",
                                        "id", "run", "replication", "rep"};
    const char *name = sheet_text(&reading->sheet, wide->top, 0);
    size_t rows = reading->sheet.row_count - wide->first_row, i = 0;
    while (i < COUNT_OF(names) && strcasecmp(name, names[i]) != 0)
        i++;
    return i < COUNT_OF(names) && index_get(&reading->known.exact, name) == INDEX_NONE &&
           counts_up(reading, (struct spot){wide->first_row, 0}, rows, true);
}

static bool name_column(struct reading *reading, struct wide_table *wide, size_t column)
{
    struct spot spot = {wide->top, column};
    bool header = wide->first_row > wide->top;
    char number[24];
    snprintf(number, sizeof number, "%zu", column + 1);
    const char *name = header ? sheet_text(&reading->sheet, wide->top, column) : number;
    wide->designs[column] = INDEX_NONE;
    if (!*name || (header && !column && has_row_numbers(reading, wide)))
        return true;
    size_t before = reading->table->design_count;
    if (find_design(reading, &name, spot, &wide->designs[column]))
        return reading->table->design_count > before ||
               refuse_at(reading, spot,
                         "an earlier column also holds the design \"%s\"; rename one",
                         EXCERPT(name));
    if (header || !reading->error->unknown_design)
        return false;
    (void)refuse_at(reading, spot,
                    "columns without a header are the designs 1, 2, ..., but the study has no "
                    "design \"%s\"; add a row of names, or set the option header to yes if this "
                    "is one",
                    name);
    reading->error->unknown_design = true;
    return false;
}

static bool read_row(struct reading *reading, const struct wide_table *wide, size_t row,
                     size_t skipped)
{
    size_t before = reading->table->row_count;
    if (!check_row_width(reading, row, wide->top))
        return false;
    for (size_t column = skipped; column < sheet_width(&reading->sheet, row); column++) {
        struct spot spot = {row, column};
        struct table_row out = {.design = wide->designs[column], .n = 1};
        if (!read_number(reading, spot, TABLE_MAX_VALUE, &out.value))
            return false;
        if (isnan(out.value))
            continue;
        if (out.design == INDEX_NONE)
            return refuse_at(reading, spot, "the column has a value but no name in line %zu",
                             sheet_line(&reading->sheet, wide->top));
        if (!add_row(reading, spot, out))
            return false;
    }
    reading->table->missing += reading->table->design_count - (reading->table->row_count - before);
    return true;
}

static void survey(struct reading *reading, struct wide_table *wide)
{
    struct number_evidence values = {0};
    for (size_t row = wide->top; row < reading->sheet.row_count; row++) {
        size_t width = sheet_width(&reading->sheet, row);
        wide->width = width > wide->width ? width : wide->width;
        if (row == wide->top && (reading->header == HEADER_YES || count_words(reading, row)))
            continue;
        for (size_t column = 0; column < width; column++)
            number_observe(&values, sheet_text(&reading->sheet, row, column));
    }
    size_t allowed = reading->sheet.rows[wide->top].written;
    wide->width = wide->width < allowed ? wide->width : allowed;
    choose_style(reading, values, (struct number_evidence){0});
}

static bool check_shape(struct reading *reading, const struct wide_table *wide)
{
    size_t line = sheet_line(&reading->sheet, wide->top);
    if (wide->first_row == reading->sheet.row_count)
        return table_refuse(reading->error, line, 0, "there are no rows below the header");
    if (wide->first_row == wide->top && !has_values(reading, wide, 0))
        return table_refuse(reading->error, line, 1,
                            "the first column is empty, so it is unclear which is design 1; "
                            "delete it, or add a row of names");
    return true;
}

static bool read_columns(struct reading *reading, struct wide_table *wide)
{
    for (size_t column = 0; column < wide->width; column++)
        if (!name_column(reading, wide, column))
            return false;
    bool numbered = wide->first_row > wide->top && has_row_numbers(reading, wide);
    for (size_t row = wide->first_row; row < reading->sheet.row_count; row++)
        if (!read_row(reading, wide, row, numbered))
            return false;
    return true;
}

static bool is_set(const char *option)
{
    return option && *option;
}

bool read_wide(struct reading *reading)
{
    const struct table_options *options = reading->options;
    if (options->design_columns[0] || is_set(options->value_column) ||
        is_set(options->subject_column) || is_set(options->key_column) || options->where[0])
        return table_refuse(reading->error, 0, 0,
                            "in a wide table every column is a design, so design_column, "
                            "value_column, subject_column, key_column and where do not apply");
    struct wide_table wide = {.top = sheet_first_row(&reading->sheet)};
    reading->table->part_count = 1;
    survey(reading, &wide);
    if (!find_top(reading, &wide) || !check_shape(reading, &wide))
        return false;
    wide.designs = allocate(wide.width, sizeof *wide.designs);
    bool good = read_columns(reading, &wide);
    free(wide.designs);
    return good;
}
