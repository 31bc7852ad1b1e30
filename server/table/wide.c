/* Wide tables: a column for each design. */
#include "table/reader.h"

#include "base/memory.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

enum { SAMPLE_ROWS = 50, FEWEST_FOR_A_RANGE = 4, UNLIKELY_RUN = 5, FAR = 5 };

struct sheet {
    size_t top, first_row; /* the same row if there is no header */
    size_t width;
    size_t *designs; /* of each column, or INDEX_NONE */
};

/* NaN for anything but a number. */
static double peek(struct reader *reader, size_t row, size_t column)
{
    double value = NAN;
    number_read(grid_text(&reader->grid, row, column), reader->style, &value);
    return value;
}

static bool has_words(struct reader *reader, size_t row)
{
    for (size_t i = 0; i < grid_width(&reader->grid, row); i++) {
        const char *text = grid_text(&reader->grid, row, i);
        if (!number_is_missing(text) && !number_is_numeral(text))
            return true;
    }
    return false;
}

static bool rises(struct reader *reader, size_t row)
{
    for (size_t i = 1; i < grid_width(&reader->grid, row); i++)
        if (!(peek(reader, row, i) > peek(reader, row, i - 1)))
            return false;
    return true;
}

/* 0, 1, 2, ... or 1, 2, 3, ... from `place` on, across or down. */
static bool counts(struct reader *reader, struct place place, size_t length, bool down)
{
    double start = peek(reader, place.row, place.column);
    for (size_t i = 0; i < length; i++)
        if (peek(reader, place.row + (down ? i : 0), place.column + (down ? 0 : i)) != start + i)
            return false;
    return start == 0 || start == 1;
}

/* Whether the top row is whole numbers over fractions, or lies far from the rows below. */
static bool stands_apart(struct reader *reader, size_t top)
{
    size_t width = grid_width(&reader->grid, top), below = reader->grid.row_count - top - 1;
    size_t far = 0, fractions = 0, whole_above = 0;
    below = below < SAMPLE_ROWS ? below : SAMPLE_ROWS;
    for (size_t column = 0; column < width; column++) {
        double first = peek(reader, top, column), low = INFINITY, high = -INFINITY;
        for (size_t i = 1; i <= below; i++) {
            double value = peek(reader, top + i, column);
            low = fmin(low, value);
            high = fmax(high, value);
            fractions += value > floor(value);
        }
        whole_above += first == floor(first);
        far += fmax(low - first, first - high) > FAR * (high - low);
    }
    return (below >= FEWEST_FOR_A_RANGE && 2 * far >= width) ||
           (below >= 2 && whole_above == width && 4 * fractions > 3 * width * below);
}

static bool may_be_doses(struct reader *reader, size_t top)
{
    size_t width = grid_width(&reader->grid, top);
    if (width < 2 || top + 1 == reader->grid.row_count || !rises(reader, top))
        return false;
    return (width > 2 && counts(reader, (struct place){top, 0}, width, false)) ||
           (width >= UNLIKELY_RUN && !rises(reader, top + 1)) || stands_apart(reader, top);
}

/* Whether each cell names another design of the study, which its columns' numbers would not. */
static bool names_known_designs(struct reader *reader, size_t top)
{
    size_t width = grid_width(&reader->grid, top), named = 0, numbered = 0;
    bool *seen = allocate(reader->known.count, sizeof *seen);
    for (size_t i = 0; i < width && width <= reader->known.count; i++) {
        const char *text = grid_text(&reader->grid, top, i);
        size_t design = matcher_find(&reader->known, &text, 1, reader->style).design;
        if (design != INDEX_NONE && !seen[design])
            named += seen[design] = true;
        char number[24];
        snprintf(number, sizeof number, "%zu", i + 1);
        numbered += index_get(&reader->known.exact, number) != INDEX_NONE;
    }
    free(seen);
    return named == width && numbered < width;
}

static bool find_top(struct reader *reader, struct sheet *sheet)
{
    size_t top = sheet->top;
    bool header = reader->header == HEADER_YES;
    if (reader->header == HEADER_DETECT) {
        header = has_words(reader, top) || names_known_designs(reader, top);
        if (!header && may_be_doses(reader, top))
            return table_refuse(reader->error, grid_line(&reader->grid, top), 0,
                                "these numbers could be values or the names of designs; set the "
                                "option header to yes or no");
    }
    sheet->first_row = top + header;
    return true;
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
           counts(reader, (struct place){sheet->first_row, 0}, rows, true);
}

static bool name_column(struct reader *reader, struct sheet *sheet, size_t column)
{
    struct place place = {sheet->top, column};
    bool header = sheet->first_row > sheet->top;
    char number[24];
    snprintf(number, sizeof number, "%zu", column + 1);
    const char *name = header ? grid_text(&reader->grid, sheet->top, column) : number;
    sheet->designs[column] = INDEX_NONE;
    if (!*name || (header && !column && has_row_numbers(reader, sheet)))
        return true;
    size_t before = reader->table->design_count;
    if (find_design(reader, &name, place, &sheet->designs[column]))
        return reader->table->design_count > before ||
               refuse_at(reader, place,
                         "an earlier column also holds the design \"%s\"; rename one",
                         EXCERPT(name));
    if (header || !reader->error->unknown_design)
        return false;
    (void)refuse_at(reader, place,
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
        struct place place = {row, column};
        struct table_row out = {.design = sheet->designs[column], .n = 1};
        if (!read_number(reader, place, TABLE_MAX_VALUE, &out.value))
            return false;
        if (isnan(out.value))
            continue;
        if (out.design == INDEX_NONE)
            return refuse_at(reader, place, "the column has a value but no name in line %zu",
                             grid_line(&reader->grid, sheet->top));
        if (!add_row(reader, place, out))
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
        if (row == sheet->top && (reader->header == HEADER_YES || has_words(reader, row)))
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

bool read_wide(struct reader *reader)
{
    const struct table_options *options = reader->options;
    if (options->design_columns[0] || options->value_column || options->subject_column ||
        options->key_column || options->where[0])
        return table_refuse(reader->error, 0, 0,
                            "in a wide table every column is a design, so design_column, "
                            "value_column, subject_column, key_column and where do not apply");
    struct sheet sheet = {.top = grid_first_row(&reader->grid)};
    reader->table->part_count = 1;
    survey(reader, &sheet);
    if (sheet.width > TABLE_MAX_DESIGNS + 1) {
        table_explain(reader->error, grid_line(&reader->grid, sheet.top), 0,
                      "the file has more than %d columns", TABLE_MAX_DESIGNS);
        reader->error->too_large = true;
        return false;
    }
    if (!find_top(reader, &sheet) || !check_shape(reader, &sheet))
        return false;
    sheet.designs = allocate(sheet.width, sizeof *sheet.designs);
    bool good = read_sheet(reader, &sheet);
    free(sheet.designs);
    return good;
}
