#include "common/spreadsheet/layout/columns.h"

#include "common/base/memory.h"

#include <stdlib.h>
#include <string.h>

enum { HEADER_SEARCH_ROWS = 100, COLUMNS_SHOWN_BYTES = 150 };

struct header {
    struct reader *reader;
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
    return grid_text(&header.reader->grid, header.row, column);
}

struct found {
    size_t column, twin;
};

/* An exact spelling wins over the loose ones. Without a header, names are column numbers. */
static struct found look_up(struct header header, const char *name)
{
    const struct grid *grid = &header.reader->grid;
    struct found exact = {NO_COLUMN, NO_COLUMN}, loose = exact;
    if (header.reader->header == HEADER_NO) {
        size_t number = name[strspn(name, "0123456789")] ? 0 : strtoul(name, NULL, 10);
        exact.column = number && number <= grid->rows[header.row].written ? number - 1 : NO_COLUMN;
        return exact;
    }
    bool possible = *name && strlen(name) <= TABLE_MAX_TEXT;
    for (size_t i = grid_width(grid, header.row); possible && i--;) {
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
    const struct grid *grid = &header.reader->grid;
    struct buffer list = {0};
    size_t width = grid_width(grid, header.row), shown = 0;
    for (; shown < width && list.length < COLUMNS_SHOWN_BYTES; shown++)
        buffer_printf(&list, "%s\"%s\"", shown ? ", " : "", EXCERPT(header_text(header, shown)));
    buffer_text(&list, shown < width ? " and more" : "");
    if (header.reader->header == HEADER_NO)
        table_explain(header.reader->error, grid_line(grid, header.row), 0,
                      "there is no column \"%s\"; without a header, give a number from 1 to %zu",
                      EXCERPT(name), width);
    else
        table_explain(header.reader->error, grid_line(grid, header.row), 0,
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
        return refuse_at(header.reader, twin, "column %zu is also named \"%s\"; rename one of them",
                         found.column + 1, EXCERPT(name));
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
    const struct reader *reader = header.reader;
    if (reader->options->value_column)
        return reader->options->value_column;
    if (reader->header == HEADER_NO)
        return "2";
    return !has(header, "value") && has(header, "mean") && has(header, "variance") ? "mean"
                                                                                   : "value";
}

/* The first row that names the value column among others, whatever stands above it. */
static struct header find_header(struct reader *reader)
{
    size_t first = grid_first_row(&reader->grid);
    for (size_t row = 0; reader->header != HEADER_NO && row < HEADER_SEARCH_ROWS; row++) {
        struct header header = {reader, row};
        if (row < reader->grid.row_count && grid_width(&reader->grid, row) > 1 &&
            has(header, value_name(header)))
            return header;
    }
    return (struct header){reader, first};
}

static bool add_design_column(struct header header, const char *name, struct columns *columns)
{
    struct table *table = header.reader->table;
    size_t part = table->part_count;
    if (part == TABLE_MAX_REPEATS)
        return table_refuse(header.reader->error, 0, 0, "at most %d columns can name a design",
                            TABLE_MAX_REPEATS);
    if (!choose(header, name, "name the column of designs with the option design_column",
                &columns->design[part]))
        return false;
    if (columns->design[part] == columns->value)
        return table_refuse(header.reader->error, 0, 0,
                            "the column \"%s\" cannot hold both designs and values", EXCERPT(name));
    if (header.reader->header != HEADER_NO)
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
    const char *const *names = header.reader->options->design_columns;
    const char *usual = header.reader->header == HEADER_NO ? "1" : "design";
    bool subjects_do = columns->subject != NO_COLUMN &&
                       (header.reader->header == HEADER_NO || !has(header, usual));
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
        return table_refuse(header.reader->error, 0, 0,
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
    header.reader->table->exported = observations || subjects;
    return choose(header, summaries ? "n" : "", NULL, &columns->n) &&
           choose(header, summaries ? "variance" : "", NULL, &columns->variance) &&
           choose(header, "void", NULL, &columns->voided) &&
           choose(header, subjects ? "state" : "", NULL, &columns->state);
}

bool find_columns(struct reader *reader, struct columns *columns)
{
    const struct table_options *options = reader->options;
    struct header header = find_header(reader);
    *columns = (struct columns){header.row, header.row + (reader->header != HEADER_NO)};
    bool good = choose(header, value_name(header),
                       "name the column of values with the option value_column, or set the "
                       "option layout to wide if each column is a design",
                       &columns->value) &&
                choose_optional(header, options->subject_column, "subject", &columns->subject) &&
                choose_optional(header, options->key_column, "key", &columns->key) &&
                choose_designs(header, columns) && choose_ours(header, columns);
    for (size_t i = 0; good && i < TABLE_MAX_REPEATS && options->where[i]; i++)
        good = add_filter(header, options->where[i], columns);
    size_t used = reader->table->part_count + 1 + (columns->key != NO_COLUMN) +
                  (columns->n != NO_COLUMN ? 2 : 0);
    reader->table->other_columns = grid_width(&reader->grid, header.row) > used;
    return good;
}
