#include "common/spreadsheet/layout/header.h"

#include "common/base/memory.h"
#include "common/spreadsheet/reading/phrases.h"
#include "common/spreadsheet/text/names.h"

#include <stdlib.h>
#include <string.h>

enum { COLUMNS_SHOWN_BYTES = 200, MOST_IGNORED = 256 };

struct found {
    size_t column, twin;
};

/* An exact spelling wins over the loose ones. */
static struct found find_in_row(struct reading *reading, size_t row, const char *name)
{
    struct found exact = {NO_COLUMN, NO_COLUMN}, loose = exact;
    if (!*name || strlen(name) > TABLE_MAX_TEXT)
        return exact;
    for (size_t column = sheet_width(&reading->sheet, row); column--;) {
        const char *text = text_at(reading, row, column);
        if (strcmp(text, name) == 0)
            exact = (struct found){column, exact.column};
        else if (names_match(text, name) ||
                 (!column && *text == '#' && names_match(text + 1, name)))
            loose = (struct found){column, loose.column};
    }
    return exact.column != NO_COLUMN ? exact : loose;
}

static struct found look_up(struct reading *reading, const char *name)
{
    struct found found = {NO_COLUMN, NO_COLUMN};
    if (reading->header_row != NO_ROW)
        found = find_in_row(reading, reading->header_row, name);
    size_t number = number_of_option(name);
    if (found.column == NO_COLUMN && number &&
        number <= reading->sheet.rows[top_of(reading)].written)
        found.column = number - 1;
    return found;
}

bool row_has_name(struct reading *reading, size_t row, const char *name)
{
    return find_in_row(reading, row, name).column != NO_COLUMN;
}

bool rows_have_same_names(struct reading *reading, size_t a, size_t b)
{
    size_t width = sheet_width(&reading->sheet, a);
    if (width != sheet_width(&reading->sheet, b))
        return false;
    for (size_t column = width; column--;)
        if (!names_match(sheet_cell(&reading->sheet, a, column),
                         sheet_cell(&reading->sheet, b, column)))
            return false;
    return true;
}

bool has_column(struct reading *reading, const char *name)
{
    return look_up(reading, name).column != NO_COLUMN;
}

size_t column_named(struct reading *reading, const char *name)
{
    struct found found = look_up(reading, name);
    return found.twin == NO_COLUMN ? found.column : NO_COLUMN;
}

static bool refuse_absent(struct reading *reading, const char *name, const char *advice)
{
    size_t top = top_of(reading), line = sheet_line(&reading->sheet, top);
    size_t width = sheet_width(&reading->sheet, top), shown = 0;
    if (reading->header_row == NO_ROW)
        return table_refuse(
            reading->error, line, 0,
            "there is no column \"%s\"; without a header, give a number from 1 to %zu",
            EXCERPT(name), width);
    struct buffer list = {0};
    for (; shown < width && list.length < COLUMNS_SHOWN_BYTES; shown++)
        buffer_printf(&list, "%s\"%s\"", shown ? ", " : "", EXCERPT(text_at(reading, top, shown)));
    buffer_text(&list, shown < width ? " and more" : "");
    table_explain(reading->error, line, 0, "there is no column \"%s\", only %s; %s", EXCERPT(name),
                  list.data, advice);
    buffer_free(&list);
    return false;
}

bool choose_column(struct reading *reading, const char *name, const char *advice, size_t *column)
{
    struct found found = look_up(reading, name);
    struct spot twin = {reading->header_row, found.twin};
    *column = found.column;
    if (found.twin != NO_COLUMN)
        return refuse_at(reading, twin, "column %zu is also named \"%s\"; rename one of them",
                         found.column + 1, EXCERPT(name));
    return found.column != NO_COLUMN || !advice || refuse_absent(reading, name, advice);
}

bool choose_columns(struct reading *reading, const char *names, const char *advice, size_t *columns,
                    size_t *count, size_t most)
{
    const char *separators = has_column(reading, names) ? "" : ",";
    char *copy = copy_text(names), *rest = copy;
    bool good = true;
    while (good && rest) {
        const char *name = strsep(&rest, separators);
        if (*count == most)
            good =
                table_refuse(reading->error, 0, 0, "an option can name at most %zu columns", most);
        else
            good = choose_column(reading, name, advice, &columns[(*count)++]);
    }
    free(copy);
    return good;
}

bool choose_design_columns(struct reading *reading, const char *usual)
{
    static const char ADVICE[] = "name the column of designs with the option design_column";
    const char *const *names = reading->options->design_column;
    struct table *table = reading->table;
    size_t count = 0;
    if (!names[0] && !choose_columns(reading, usual, ADVICE, reading->part_columns, &count, 1))
        return false;
    for (size_t i = 0; i < TABLE_MAX_REPEATS && names[i]; i++)
        if (!choose_columns(reading, names[i], ADVICE, reading->part_columns, &count,
                            TABLE_MAX_PARTS))
            return false;
    table->part_count = count;
    buffer_printf(&table->account.designs, "column%s ", plural(count));
    for (size_t i = 0; i < count; i++) {
        size_t column = reading->part_columns[i];
        table->part_names[i] = header_of(reading, column);
        buffer_printf(&table->account.designs, "%s%s", i ? ", " : "",
                      column_phrase(reading, column).text);
    }
    return true;
}

bool holds_designs(const struct reading *reading, size_t column)
{
    for (size_t i = 0; i < reading->table->part_count; i++)
        if (reading->part_columns[i] == column)
            return true;
    return false;
}

bool mark_ignored_columns(struct reading *reading, bool *ignored, size_t width)
{
    const char *const *names = reading->options->ignore_column;
    size_t columns[MOST_IGNORED], count = 0;
    for (size_t i = 0; i < TABLE_MAX_REPEATS && names[i]; i++)
        if (!choose_columns(reading, names[i], "check the option ignore_column", columns, &count,
                            MOST_IGNORED))
            return false;
    for (size_t i = 0; i < count; i++)
        if (columns[i] < width)
            ignored[columns[i]] = true;
    return true;
}
