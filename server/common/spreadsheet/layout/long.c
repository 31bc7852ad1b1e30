/* Long tables: a row for each value. */
#include "common/spreadsheet/layout/columns.h"

#include "common/spreadsheet/cell.h"

#include <math.h>
#include <string.h>
#include <strings.h>

static const double MOST_VALUES = 1e12;

/* Our exports quote the spaces that belong to a name. In other files they are slips. */
static const char *text_at(struct reader *reader, size_t row, size_t column)
{
    return reader->table->exported ? cell_unguard(grid_cell(&reader->grid, row, column))
                                   : grid_text(&reader->grid, row, column);
}

static bool filter_fits(struct reader *reader, const struct columns *columns, size_t row,
                        const struct filter *filter)
{
    const char *text = text_at(reader, row, filter->column);
    if (strcmp(text, filter->text) == 0)
        return true;
    if (filter->column == columns->subject || filter->column == columns->key)
        return false;
    if (!*filter->text)
        return number_is_missing(text);
    struct number_style style = reader->style;
    style.required = 0;
    double wanted, found;
    return number_read(filter->text, NUMBER_PLAIN, &wanted) == NUMBER_OK &&
           number_read(text, style, &found) == NUMBER_OK && found == wanted && fabs(found) < 1e15;
}

/* Every filter must hold, but of several `=` on one column any will do. */
static bool passes_filters(struct reader *reader, const struct columns *columns, size_t row)
{
    const struct filter *filters = columns->filters;
    bool fits[TABLE_MAX_REPEATS];
    for (size_t i = 0; i < columns->filter_count; i++)
        fits[i] = filter_fits(reader, columns, row, &filters[i]);
    for (size_t i = 0; i < columns->filter_count; i++) {
        bool holds = filters[i].negated && !fits[i];
        for (size_t j = 0; j < columns->filter_count && !filters[i].negated; j++)
            holds |= fits[j] && !filters[j].negated && filters[j].column == filters[i].column;
        if (!holds)
            return false;
    }
    return true;
}

static bool is_one_of(const char *text, const char *const *words)
{
    while (*words && strcasecmp(text, *words) != 0)
        words++;
    return *words != NULL;
}

static bool read_void(struct reader *reader, const struct columns *columns, size_t row,
                      bool *voided)
{
    static const char *const yes[] = {"true", "1", "yes", NULL};
    static const char *const no[] = {"", "false", "0", "no", NULL};
    struct spot spot = {row, columns->voided};
    const char *text = grid_text(&reader->grid, row, columns->voided);
    *voided = is_one_of(text, yes) || strcmp(text_at(reader, row, columns->state), "void") == 0;
    return *voided || is_one_of(text, no) ||
           refuse_at(reader, spot, "void must be true or false, not \"%s\"", EXCERPT(text));
}

static bool read_id(struct reader *reader, struct spot spot, const char **id)
{
    const char *text = text_at(reader, spot.row, spot.column);
    *id = *text ? text : NULL;
    return strlen(text) <= TABLE_MAX_TEXT ||
           refuse_at(reader, spot, "a subject or key may have at most %d bytes", TABLE_MAX_TEXT);
}

static bool read_summary(struct reader *reader, const struct columns *columns, size_t row,
                         struct table_row *out)
{
    struct spot count = {row, columns->n}, variance = {row, columns->variance};
    double n;
    if (!read_number(reader, count, MOST_VALUES, &n) ||
        !read_number(reader, variance, TABLE_MAX_VALUE * TABLE_MAX_VALUE, &out->variance))
        return false;
    if (isnan(n) ? out->variance > 0 : n < 1 || n != floor(n))
        return refuse_at(reader, count, "a summary's n must be a whole number from 1");
    out->n = isnan(n) ? 1 : (int64_t)n;
    if (out->n == 1)
        out->variance = 0;
    return out->variance >= 0 ||
           refuse_at(reader, variance, "a summary of several values needs a variance of 0 or more");
}

/* Returns the first part that is blank, or the number of parts. */
static size_t read_parts(struct reader *reader, const struct columns *columns, size_t row,
                         const char **parts)
{
    size_t blank = reader->table->part_count;
    for (size_t i = blank; i--;)
        if (!*(parts[i] = text_at(reader, row, columns->design[i])))
            blank = i;
    return blank;
}

/* A gap, an error or a sum under the table, which must not become a new design. */
static bool is_no_name(const char *text, bool in_last_row)
{
    static const char *const errors[] = {"NaN",    "#DIV/0!", "#VALUE!", "#REF!",
                                         "#NAME?", "#NUM!",   NULL};
    static const char *const sums[] = {"total", "grand total", "sum", "mean", "average", NULL};
    return number_is_missing(text) || is_one_of(text, errors) ||
           (in_last_row && is_one_of(text, sums));
}

static bool check_new_name(struct reader *reader, const struct columns *columns, size_t row,
                           const char *const *parts)
{
    if (reader->options->known_designs || reader->table->exported)
        return true;
    bool last = row + 1 == reader->grid.row_count;
    for (size_t i = 0; i < reader->table->part_count; i++) {
        struct spot spot = {row, columns->design[i]};
        if (i && number_is_missing(parts[i])) /* as a placebo's dose */
            continue;
        if (is_no_name(parts[i], last && index_get(&reader->names, parts[i]) == INDEX_NONE))
            return refuse_at(
                reader, spot,
                "\"%s\" does not look like a design; delete the row or rename the design",
                EXCERPT(parts[i]));
    }
    return true;
}

static bool read_design(struct reader *reader, const struct columns *columns, size_t row,
                        struct table_row *out)
{
    const char *parts[TABLE_MAX_REPEATS];
    size_t count = reader->table->part_count, blank = read_parts(reader, columns, row, parts);
    if (count && blank == count)
        return check_new_name(reader, columns, row, parts) &&
               find_design(reader, parts, (struct spot){row, columns->design[0]}, &out->design);
    out->design = SIZE_MAX;
    if (out->subject && !count)
        return true;
    struct spot spot = {row, count ? columns->design[blank] : columns->subject};
    return refuse_at(reader, spot, "the row has a value but no %s; fill it in on every row",
                     count ? "design" : "subject");
}

/* A study made from the file should have even the designs whose values are all missing. */
static bool note_missing(struct reader *reader, const struct columns *columns, size_t row)
{
    const char *parts[TABLE_MAX_REPEATS];
    size_t count = reader->table->part_count, design;
    bool is_note = grid_width(&reader->grid, row) == 1;
    reader->table->missing++;
    if (reader->options->known_designs || is_note || !count ||
        read_parts(reader, columns, row, parts) < count || number_is_missing(parts[0]))
        return true;
    return find_design(reader, parts, (struct spot){row, columns->design[0]}, &design);
}

/* As where two files were joined. */
static bool repeats_header(struct reader *reader, const struct columns *columns, size_t row)
{
    struct grid *grid = &reader->grid;
    size_t width = grid_width(grid, row);
    if (reader->header == HEADER_NO || width != grid_width(grid, columns->header_row))
        return false;
    for (size_t i = 0; i < width; i++)
        if (strcmp(grid_cell(grid, row, i), grid_cell(grid, columns->header_row, i)) != 0)
            return false;
    return !number_is_numeral(grid_cell(grid, row, columns->value));
}

static bool read_row(struct reader *reader, const struct columns *columns, size_t row)
{
    bool voided;
    if (!check_row_width(reader, row, columns->header_row) ||
        !read_void(reader, columns, row, &voided))
        return false;
    if (voided || !passes_filters(reader, columns, row)) {
        reader->table->filtered++;
        return true;
    }
    struct table_row out = {0};
    struct spot spot = {row, columns->value};
    if (!read_number(reader, spot, TABLE_MAX_VALUE, &out.value))
        return false;
    if (isnan(out.value))
        return note_missing(reader, columns, row);
    return read_id(reader, (struct spot){row, columns->subject}, &out.subject) &&
           read_id(reader, (struct spot){row, columns->key}, &out.key) &&
           read_design(reader, columns, row, &out) && read_summary(reader, columns, row, &out) &&
           add_row(reader, spot, out);
}

static void observe_numbers(struct reader *reader, const struct columns *columns)
{
    struct number_evidence values = {0}, names = {0};
    for (size_t row = columns->first_row; row < reader->grid.row_count; row++) {
        number_observe(&values, grid_text(&reader->grid, row, columns->value));
        number_observe(&values, grid_text(&reader->grid, row, columns->variance));
        for (size_t i = 0; i < reader->table->part_count; i++)
            number_observe(&names, text_at(reader, row, columns->design[i]));
    }
    choose_style(reader, values, names);
}

bool read_long(struct reader *reader)
{
    struct columns columns;
    if (!find_columns(reader, &columns))
        return false;
    observe_numbers(reader, &columns);
    for (size_t row = columns.first_row; row < reader->grid.row_count; row++)
        if (!repeats_header(reader, &columns, row) && !read_row(reader, &columns, row))
            return false;
    const struct table *table = reader->table;
    if (table->row_count || table->missing || (table->exported && !columns.filter_count))
        return true;
    if (table->filtered)
        return table_refuse(reader->error, 0, 0,
                            "all %zu rows are left out; check the text in the option where, "
                            "including its case",
                            table->filtered);
    return table_refuse(reader->error, grid_line(&reader->grid, columns.header_row), 0,
                        "there are no rows below the header");
}
