#include "common/spreadsheet/layout/columns.h"

#include "common/base/memory.h"

#include <stdlib.h>
#include <string.h>

enum { HEADER_SEARCH_ROWS = 100, COLUMNS_SHOWN_BYTES = 150 };

struct header {
    struct reading *reading;
    size_t row;
};

/* The next byte that counts in a header: no spaces or underscores, and Latin-1 in lower case. */
static int next_letter(const char *text, size_t *at)
{
    for (;;) {
        const unsigned char *c = (const unsigned char *)text + *at;
        bool after_c3 = *at && c[-1] == 0xC3;
        if (!*c)
            return 0;
        bool no_break_space = c[0] == 0xC2 && c[1] == 0xA0;
        *at += 1 + no_break_space;
        if (!no_break_space && !strchr(" _\t\r\n", *c))
            return (*c >= 'A' && *c <= 'Z') || (after_c3 && *c <= 0x9E) ? *c + 0x20 : *c;
    }
}

static bool same_header(const char *a, const char *b)
{
    for (size_t i = 0, j = 0;;) {
        int letter = next_letter(a, &i);
        if (letter != next_letter(b, &j))
            return false;
        if (!letter)
            return true;
    }
}

static const char *header_text(struct header header, size_t column)
{
    return sheet_text(&header.reading->sheet, header.row, column);
}

struct found {
    size_t column, twin;
};

/* An exact spelling wins over the loose ones. Without a header, names are column numbers. */
static struct found look_up(struct header header, const char *name)
{
    const struct sheet *sheet = &header.reading->sheet;
    struct found exact = {NO_COLUMN, NO_COLUMN}, loose = exact;
    if (header.reading->header == HEADER_NO) {
        size_t number = name[strspn(name, "0123456789")] ? 0 : strtoul(name, NULL, 10);
        exact.column = number && number <= sheet->rows[header.row].written ? number - 1 : NO_COLUMN;
        return exact;
    }
    bool possible = *name && strlen(name) <= TABLE_MAX_TEXT;
    for (size_t i = sheet_width(sheet, header.row); possible && i--;) {
        const char *text = header_text(header, i);
        if (strcmp(text, name) == 0)
            exact = (struct found){i, exact.column};
        else if (same_header(text, name))
            loose = (struct found){i, loose.column};
    }
    return exact.column != NO_COLUMN ? exact : loose;
}

static bool has(struct header header, const char *name)
{
    return look_up(header, name).column != NO_COLUMN;
}

static bool refuse_absent(struct header header, const char *name, const char *advice)
{
    const struct sheet *sheet = &header.reading->sheet;
    struct buffer list = {0};
    size_t width = sheet_width(sheet, header.row), shown = 0;
    for (; shown < width && list.length < COLUMNS_SHOWN_BYTES; shown++)
        buffer_printf(&list, "%s\"%s\"", shown ? ", " : "", EXCERPT(header_text(header, shown)));
    buffer_text(&list, shown < width ? " and more" : "");
    if (header.reading->header == HEADER_NO)
        table_explain(header.reading->error, sheet_line(sheet, header.row), 0,
                      "there is no column \"%s\"; without a header, give a number from 1 to %zu",
                      EXCERPT(name), width);
    else
        table_explain(header.reading->error, sheet_line(sheet, header.row), 0,
                      "there is no column \"%s\", only %s; %s", EXCERPT(name), list.data, advice);
    buffer_free(&list);
    return false;
}

/* With `advice`, the column must be there. */
static bool choose(struct header header, const char *name, const char *advice, size_t *column)
{
    struct found found = look_up(header, name);
    struct spot twin = {header.row, found.twin};
    *column = found.column;
    if (found.twin != NO_COLUMN)
        return refuse_at(header.reading, twin,
                         "column %zu is also named \"%s\"; rename one of them", found.column + 1,
                         EXCERPT(name));
    return found.column != NO_COLUMN || !advice || refuse_absent(header, name, advice);
}

/* The option if it is set, where an empty one means none; else the usual name, if it is there. */
static bool choose_optional(struct header header, const char *option, const char *usual,
                            size_t *column)
{
    const char *advice = option && *option ? "check the name" : NULL;
    return choose(header, option ? option : usual, advice, column);
}

static const char *value_name(struct header header)
{
    const struct reading *reading = header.reading;
    if (reading->options->value_column)
        return reading->options->value_column;
    if (reading->header == HEADER_NO)
        return "2";
    return !has(header, "value") && has(header, "mean") && has(header, "variance") ? "mean"
                                                                                   : "value";
}

/* The first row that names the value column among others, whatever stands above it. */
static struct header find_header(struct reading *reading)
{
    size_t first = sheet_first_row(&reading->sheet);
    for (size_t row = 0; reading->header != HEADER_NO && row < HEADER_SEARCH_ROWS; row++) {
        struct header header = {reading, row};
        if (row < reading->sheet.row_count && sheet_width(&reading->sheet, row) > 1 &&
            has(header, value_name(header)))
            return header;
    }
    return (struct header){reading, first};
}

static bool add_design_column(struct header header, const char *name, struct columns *columns)
{
    struct table *table = header.reading->table;
    size_t part = table->part_count;
    if (part == TABLE_MAX_REPEATS)
        return table_refuse(header.reading->error, 0, 0, "at most %d columns can name a design",
                            TABLE_MAX_REPEATS);
    if (!choose(header, name, "name the column of designs with the option design_column",
                &columns->design[part]))
        return false;
    if (columns->design[part] == columns->value)
        return table_refuse(header.reading->error, 0, 0,
                            "the column \"%s\" cannot hold both designs and values", EXCERPT(name));
    if (header.reading->header != HEADER_NO)
        table->part_names[part] = header_text(header, columns->design[part]);
    table->part_count++;
    return true;
}

/* One header, or several with commas between them. */
static bool add_design_columns(struct header header, const char *names, struct columns *columns)
{
    if (has(header, names))
        return add_design_column(header, names, columns);
    char *copy = copy_text(names), *rest = copy;
    bool good = true;
    while (good && rest)
        good = add_design_column(header, strsep(&rest, ","), columns);
    free(copy);
    return good;
}

static bool choose_designs(struct header header, struct columns *columns)
{
    const char *const *names = header.reading->options->design_columns;
    const char *usual = header.reading->header == HEADER_NO ? "1" : "design";
    bool subjects_do = columns->subject != NO_COLUMN &&
                       (header.reading->header == HEADER_NO || !has(header, usual));
    if (!names[0])
        return subjects_do || add_design_column(header, usual, columns);
    for (size_t i = 0; i < TABLE_MAX_REPEATS && names[i]; i++)
        if (!add_design_columns(header, names[i], columns))
            return false;
    return true;
}

static bool add_filter(struct header header, const char *where, struct columns *columns)
{
    const char *equals = strchr(where, '=');
    if (!equals)
        return table_refuse(header.reading->error, 0, 0,
                            "where must be COLUMN=TEXT or COLUMN!=TEXT, not \"%s\"",
                            EXCERPT(where));
    struct filter *filter = &columns->filters[columns->filter_count++];
    filter->negated = equals > where && equals[-1] == '!';
    filter->text = equals + 1 + strspn(equals + 1, " ");
    char *name = must(strndup(where, (size_t)(equals - where) - filter->negated));
    bool good = choose(header, name, "check the option where", &filter->column);
    free(name);
    return good;
}

/* Columns that mean something only in company: a lone "n" or "state" is the user's own. */
static bool choose_ours(struct header header, struct columns *columns)
{
    const char *value = header_text(header, columns->value);
    bool summaries = has(header, "n") && has(header, "variance") &&
                     (same_header(value, "value") || same_header(value, "mean"));
    bool observations = has(header, "key") && has(header, "observed_at");
    bool subjects = has(header, "enrolled_at") && has(header, "due_at");
    header.reading->table->exported = observations || subjects;
    return choose(header, summaries ? "n" : "", NULL, &columns->n) &&
           choose(header, summaries ? "variance" : "", NULL, &columns->variance) &&
           choose(header, "void", NULL, &columns->voided) &&
           choose(header, subjects ? "state" : "", NULL, &columns->state);
}

bool find_columns(struct reading *reading, struct columns *columns)
{
    const struct table_options *options = reading->options;
    struct header header = find_header(reading);
    *columns = (struct columns){header.row, header.row + (reading->header != HEADER_NO)};
    bool good = choose(header, value_name(header),
                       "name the column of values with the option value_column, or set the "
                       "option layout to wide if each column is a design",
                       &columns->value) &&
                choose_optional(header, options->subject_column, "subject", &columns->subject) &&
                choose_optional(header, options->key_column, "key", &columns->key) &&
                choose_designs(header, columns) && choose_ours(header, columns);
    for (size_t i = 0; good && i < TABLE_MAX_REPEATS && options->where[i]; i++)
        good = add_filter(header, options->where[i], columns);
    size_t used = reading->table->part_count + 1 + (columns->key != NO_COLUMN) +
                  (columns->n != NO_COLUMN ? 2 : 0);
    reading->table->other_columns = sheet_width(&reading->sheet, header.row) > used;
    return good;
}
