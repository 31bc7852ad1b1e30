/* Long tables: a row for each value. */
#include "common/spreadsheet/layout/columns.h"

#include "common/spreadsheet/cell.h"

#include <math.h>
#include <string.h>
#include <strings.h>

static const double MOST_VALUES = 1e12;

/* Our exports quote the spaces that belong to a name. In other files they are slips. */
static const char *text_at(struct reading *reading, size_t row, size_t column)
{
    return reading->table->exported ? cell_unguard(sheet_cell(&reading->sheet, row, column))
                                    : sheet_text(&reading->sheet, row, column);
}

static bool filter_fits(struct reading *reading, const struct columns *columns, size_t row,
                        const struct filter *filter)
{
    const char *text = text_at(reading, row, filter->column);
    if (strcmp(text, filter->text) == 0)
        return true;
    if (filter->column == columns->subject || filter->column == columns->key)
        return false;
    if (!*filter->text)
        return number_is_missing(text);
    struct number_style style = reading->style;
    style.required = 0;
    double wanted, found;
    return number_read(filter->text, NUMBER_PLAIN, &wanted) == NUMBER_OK &&
           number_read(text, style, &found) == NUMBER_OK && found == wanted && fabs(found) < 1e15;
}

/* Every filter must hold, but of several `=` on one column any will do. */
static bool passes_filters(struct reading *reading, const struct columns *columns, size_t row)
{
    const struct filter *filters = columns->filters;
    bool fits[TABLE_MAX_REPEATS];
    for (size_t i = 0; i < columns->filter_count; i++)
        fits[i] = filter_fits(reading, columns, row, &filters[i]);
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

static bool read_void(struct reading *reading, const struct columns *columns, size_t row,
                      bool *voided)
{
    static const char *const yes[] = {"true", "1", "yes", NULL};
    static const char *const no[] = {"", "false", "0", "no", NULL};
    struct spot spot = {row, columns->voided};
    const char *text = sheet_text(&reading->sheet, row, columns->voided);
    *voided = is_one_of(text, yes) || strcmp(text_at(reading, row, columns->state), "void") == 0;
    return *voided || is_one_of(text, no) ||
           refuse_at(reading, spot, "void must be true or false, not \"%s\"", EXCERPT(text));
}

static bool read_id(struct reading *reading, struct spot spot, const char **id)
{
    const char *text = text_at(reading, spot.row, spot.column);
    *id = *text ? text : NULL;
    return strlen(text) <= TABLE_MAX_TEXT ||
           refuse_at(reading, spot, "a subject or key may have at most %d bytes", TABLE_MAX_TEXT);
}

static bool read_summary(struct reading *reading, const struct columns *columns, size_t row,
                         struct table_row *out)
{
    struct spot count = {row, columns->n}, variance = {row, columns->variance};
    double n;
    if (!read_number(reading, count, MOST_VALUES, &n) ||
        !read_number(reading, variance, TABLE_MAX_VALUE * TABLE_MAX_VALUE, &out->variance))
        return false;
    if (isnan(n) ? out->variance > 0 : n < 1 || n != floor(n))
        return refuse_at(reading, count, "a summary's n must be a whole number from 1");
    out->n = isnan(n) ? 1 : (int64_t)n;
    if (out->n == 1)
        out->variance = 0;
    return out->variance >= 0 ||
           refuse_at(reading, variance,
                     "a summary of several values needs a variance of 0 or more");
}

/* Returns the first part that is blank, or the number of parts. */
static size_t read_parts(struct reading *reading, const struct columns *columns, size_t row,
                         const char **parts)
{
    size_t blank = reading->table->part_count;
    for (size_t i = blank; i--;)
        if (!*(parts[i] = text_at(reading, row, columns->design[i])))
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

static bool check_new_name(struct reading *reading, const struct columns *columns, size_t row,
                           const char *const *parts)
{
    if (reading->options->known_designs || reading->table->exported)
        return true;
    bool last = row + 1 == reading->sheet.row_count;
    for (size_t i = 0; i < reading->table->part_count; i++) {
        struct spot spot = {row, columns->design[i]};
        if (i && number_is_missing(parts[i])) /* as a placebo's dose */
            continue;
        if (is_no_name(parts[i], last && index_get(&reading->names, parts[i]) == INDEX_NONE))
            return refuse_at(
                reading, spot,
                "\"%s\" does not look like a design; delete the row or rename the design",
                EXCERPT(parts[i]));
    }
    return true;
}

static bool read_design(struct reading *reading, const struct columns *columns, size_t row,
                        struct table_row *out)
{
    const char *parts[TABLE_MAX_REPEATS];
    size_t count = reading->table->part_count, blank = read_parts(reading, columns, row, parts);
    if (count && blank == count)
        return check_new_name(reading, columns, row, parts) &&
               find_design(reading, parts, (struct spot){row, columns->design[0]}, &out->design);
    out->design = SIZE_MAX;
    if (out->subject && !count)
        return true;
    struct spot spot = {row, count ? columns->design[blank] : columns->subject};
    return refuse_at(reading, spot, "the row has a value but no %s; fill it in on every row",
                     count ? "design" : "subject");
}

/* A study made from the file should have even the designs whose values are all missing. */
static bool note_missing(struct reading *reading, const struct columns *columns, size_t row)
{
    const char *parts[TABLE_MAX_REPEATS];
    size_t count = reading->table->part_count, design;
    bool is_note = sheet_width(&reading->sheet, row) == 1;
    reading->table->missing++;
    if (reading->options->known_designs || is_note || !count ||
        read_parts(reading, columns, row, parts) < count || number_is_missing(parts[0]))
        return true;
    return find_design(reading, parts, (struct spot){row, columns->design[0]}, &design);
}

/* As where two files were joined. */
static bool repeats_header(struct reading *reading, const struct columns *columns, size_t row)
{
    struct sheet *sheet = &reading->sheet;
    size_t width = sheet_width(sheet, row);
    if (reading->header == HEADER_NO || width != sheet_width(sheet, columns->header_row))
        return false;
    for (size_t i = 0; i < width; i++)
        if (strcmp(sheet_cell(sheet, row, i), sheet_cell(sheet, columns->header_row, i)) != 0)
            return false;
    return !number_is_numeral(sheet_cell(sheet, row, columns->value));
}

static bool read_row(struct reading *reading, const struct columns *columns, size_t row)
{
    bool voided;
    if (!check_row_width(reading, row, columns->header_row) ||
        !read_void(reading, columns, row, &voided))
        return false;
    if (voided || !passes_filters(reading, columns, row)) {
        reading->table->filtered++;
        return true;
    }
    struct table_row out = {0};
    struct spot spot = {row, columns->value};
    if (!read_number(reading, spot, TABLE_MAX_VALUE, &out.value))
        return false;
    if (isnan(out.value))
        return note_missing(reading, columns, row);
    return read_id(reading, (struct spot){row, columns->subject}, &out.subject) &&
           read_id(reading, (struct spot){row, columns->key}, &out.key) &&
           read_design(reading, columns, row, &out) && read_summary(reading, columns, row, &out) &&
           add_row(reading, spot, out);
}

static void observe_numbers(struct reading *reading, const struct columns *columns)
{
    struct number_evidence values = {0}, names = {0};
    for (size_t row = columns->first_row; row < reading->sheet.row_count; row++) {
        number_observe(&values, sheet_text(&reading->sheet, row, columns->value));
        number_observe(&values, sheet_text(&reading->sheet, row, columns->variance));
        for (size_t i = 0; i < reading->table->part_count; i++)
            number_observe(&names, text_at(reading, row, columns->design[i]));
    }
    choose_style(reading, values, names);
}

bool read_long(struct reading *reading)
{
    struct columns columns;
    if (!find_columns(reading, &columns))
        return false;
    observe_numbers(reading, &columns);
    for (size_t row = columns.first_row; row < reading->sheet.row_count; row++)
        if (!repeats_header(reading, &columns, row) && !read_row(reading, &columns, row))
            return false;
    const struct table *table = reading->table;
    if (table->row_count || table->missing || (table->exported && !columns.filter_count))
        return true;
    if (table->filtered)
        return table_refuse(reading->error, 0, 0,
                            "all %zu rows are left out; check the text in the option where, "
                            "including its case",
                            table->filtered);
    return table_refuse(reading->error, sheet_line(&reading->sheet, columns.header_row), 0,
                        "there are no rows below the header");
}
