#include "common/spreadsheet/reading/phrases.h"

#include "common/spreadsheet/sheet/csv.h"

#include <stdio.h>

struct phrase column_phrase(struct reading *reading, size_t column)
{
    struct phrase phrase;
    const char *name = header_of(reading, column);
    if (name && *name)
        snprintf(phrase.text, sizeof phrase.text, "\"%s\"", EXCERPT(name));
    else
        snprintf(phrase.text, sizeof phrase.text, "%zu", column + 1);
    return phrase;
}

struct phrase span_phrase(const char *noun, size_t first, size_t last)
{
    struct phrase phrase;
    if (first == last)
        snprintf(phrase.text, sizeof phrase.text, "%s %zu", noun, first);
    else
        snprintf(phrase.text, sizeof phrase.text, "%ss %zu to %zu", noun, first, last);
    return phrase;
}

void short_list_add(struct short_list *list, const char *item)
{
    if (list->count++ < SHORT_LIST_ITEMS)
        buffer_printf(&list->text, "%s%s", list->count > 1 ? ", " : "", item);
}

const char *short_list_end(struct short_list *list)
{
    buffer_text(&list->text, "");
    if (list->count > SHORT_LIST_ITEMS)
        buffer_printf(&list->text, " and %zu more", list->count - SHORT_LIST_ITEMS);
    return list->text.data;
}

static void describe_file(struct reading *reading)
{
    static const char *const LAYOUTS[] = {[LAYOUT_LONG] = "a row for each result",
                                          [LAYOUT_WIDE] = "a column for each design",
                                          [LAYOUT_ROWS] = "a row for each design"};
    const struct sheet *sheet = &reading->sheet;
    struct account *account = &reading->table->account;
    if (sheet->name)
        buffer_printf(&account->file, "the sheet \"%s\" of a workbook", sheet->name);
    else
        buffer_printf(&account->file, "%s text with %s between cells", EXCERPT(sheet->encoding),
                      csv_delimiter_plural(sheet->delimiter));
    if (reading->style.lone_comma == ',')
        buffer_text(&account->file, ", and decimal commas");
    buffer_printf(&account->file, "; %s", LAYOUTS[reading->choices.layout]);
    if (sheet->hidden_rows)
        notes_add(
            &account->warnings, "%zu hidden or filtered row%s of the sheet count%s like any other",
            sheet->hidden_rows, plural(sheet->hidden_rows), sheet->hidden_rows == 1 ? "s" : "");
    bool reads_every_column =
        reading->choices.layout != LAYOUT_LONG && !reading->options->ignore_column[0];
    if (reads_every_column && sheet->first_hidden_column &&
        sheet->first_hidden_column <= sheet->rows[0].written)
        notes_add(&account->warnings, "the hidden column %s counts like any other",
                  column_phrase(reading, sheet->first_hidden_column - 1).text);
}

void finish_account(struct reading *reading)
{
    const struct sheet *sheet = &reading->sheet;
    struct table *table = reading->table;
    struct account *account = &table->account;
    describe_file(reading);
    bool has_header = reading->header_row != NO_ROW;
    size_t top = top_of(reading);
    if (has_header)
        buffer_printf(&account->header, "line %zu", sheet_line(sheet, top));
    else
        buffer_printf(&account->header, "none; line %zu is read as values", sheet_line(sheet, top));
    if (top)
        notes_add(&account->left_out, "%s, above the table",
                  span_phrase("line", sheet_line(sheet, 0), sheet_line(sheet, top - 1)).text);
    if (table->filtered)
        notes_add(&account->left_out, "%zu row%s %s", table->filtered, plural(table->filtered),
                  reading->options->where[0] ? "filtered out" : "marked void");
    if (table->missing)
        notes_add(&account->left_out, "%zu missing value%s", table->missing,
                  plural(table->missing));
}

void tell_of_unused_columns(struct reading *reading, struct short_list *columns)
{
    if (columns->count)
        notes_add(&reading->table->account.left_out, "column%s %s", plural(columns->count),
                  short_list_end(columns));
    buffer_free(&columns->text);
}
