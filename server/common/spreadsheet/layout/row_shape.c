#include "common/spreadsheet/layout/row_shape.h"

#include <string.h>

static const char DIGITS[] = "0123456789";

static bool is_whole(const char *text)
{
    text += *text == '-';
    return *text && !text[strspn(text, DIGITS)];
}

/* Whether two cells could be one number that a comma split: 4,75 or 1,234.5. */
static bool could_be_one_number(const char *first, const char *second, bool row_has_points)
{
    size_t digits = strspn(second, DIGITS);
    if (!is_whole(first) || !digits)
        return false;
    bool are_thousands = digits == 3 && strlen(first) <= 4 && second[digits] == '.';
    return are_thousands || (!second[digits] && !row_has_points);
}

/* The column at which an unquoted comma may have split a number, or NO_COLUMN. */
static size_t find_split_number(struct reading *reading, size_t row, size_t last_used)
{
    size_t width = sheet_width(&reading->sheet, row);
    bool has_points = false;
    for (size_t column = 0; column < width; column++) {
        const char *text = sheet_cell(&reading->sheet, row, column);
        has_points = has_points || (strchr(text, '.') && number_is_numeral(text));
    }
    for (size_t column = width - 1; column--;)
        if (column <= last_used &&
            could_be_one_number(sheet_cell(&reading->sheet, row, column),
                                sheet_cell(&reading->sheet, row, column + 1), has_points))
            return column;
    return NO_COLUMN;
}

/* A row may end in empty cells that the header lacks. But if its last cell should have been empty,
 * and a decimal comma made two cells of one, it looks just the same. */
static bool check_for_split_number(struct reading *reading, size_t row, size_t top,
                                   size_t last_used)
{
    const struct sheet *sheet = &reading->sheet;
    size_t named = sheet_width(sheet, top), width = sheet_width(sheet, row);
    bool is_longer = sheet->rows[row].written > sheet->rows[top].written;
    bool spills_from_last = last_used != NO_COLUMN && width > named && last_used + 1 == named;
    if (sheet->delimiter != ',' || reading->choices.decimal == '.' ||
        (!is_longer && !spills_from_last))
        return true;
    /* If every row ends so, and the last column is needed, that is how the file's writer ends rows.
     */
    bool last_is_needed = last_used == NO_COLUMN || last_used + 1 >= width;
    bool is_habit = sheet->rows[reading->first_row].written == sheet->rows[row].written &&
                    sheet->rows[sheet->row_count - 1].written == sheet->rows[row].written;
    if (last_is_needed && (is_habit || last_used != NO_COLUMN))
        return true;
    struct spot spot = {row, find_split_number(reading, row, last_used)};
    if (spot.column == NO_COLUMN || (!is_longer && spot.column != last_used))
        return true;
    return refuse_at(
        reading, spot,
        "the row has %u cells, but line %zu has %zu, so \"%s,%s\" may be one number that "
        "its comma split; put quotes around it, or set the option decimal to point if "
        "they are two",
        is_longer ? sheet->rows[row].written : (unsigned)width, sheet_line(sheet, top), named,
        EXCERPT(sheet_cell(sheet, row, spot.column)),
        EXCERPT(sheet_cell(sheet, row, spot.column + 1)));
}

/* A row such as "A,4" in quotes, or A;4 among commas, would pass for a note without a value. */
static bool is_unsplit_row(const char *text)
{
    if (number_is_numeral(text) || *text == '#')
        return false;
    const char *end = text + strlen(text);
    while (end > text && end[-1] == '"')
        end--;
    const char *start = end;
    while (start > text && strchr("0123456789.-", start[-1]))
        start--;
    bool ends_in_number = start < end && end[-1] != '.';
    while (start > text && start[-1] == '"')
        start--;
    return ends_in_number && start > text && strchr(",;\t", start[-1]);
}

static bool refuse_unsplit(struct reading *reading, size_t row, const char *which)
{
    struct spot spot = {row, 0};
    return refuse_at(
        reading, spot,
        "%s one cell, \"%s\": it is in quotes as a whole, or has another delimiter than "
        "the rest. A spreadsheet does that when it opens a file with the wrong delimiter "
        "and saves it again; use the original file, or split the column with \"Text to "
        "Columns\"",
        which, EXCERPT(sheet_cell(&reading->sheet, row, 0)));
}

bool check_rows_are_split(struct reading *reading)
{
    const struct sheet *sheet = &reading->sheet;
    size_t last = sheet->row_count - 1;
    for (size_t row = 0; row <= last; row++)
        if (sheet_width(sheet, row) > 1)
            return true;
    const char *text = sheet_cell(sheet, last, 0);
    return !strpbrk(text, ",;\t") || number_is_numeral(text) ||
           refuse_unsplit(reading, last, "each row is");
}

bool check_row_shape(struct reading *reading, size_t row, size_t top, size_t last_used)
{
    const struct sheet *sheet = &reading->sheet;
    size_t allowed = sheet->rows[top].written, width = sheet_width(sheet, row);
    if (width == sheet_width(sheet, top) && sheet->rows[row].written == allowed)
        return true;
    struct spot spot = {row, allowed};
    if (width > allowed)
        return refuse_at(
            reading, spot,
            "the row has %zu cells, but line %zu has %zu; put quotes around a cell that "
            "holds the delimiter, such as \"%s\", or name every column in the header",
            width, sheet_line(sheet, top), allowed, sheet->delimiter == ' ' ? "low dose" : "1,5");
    if (width == 1 && is_unsplit_row(sheet_cell(sheet, row, 0)))
        return refuse_unsplit(reading, row, "the row is");
    /* Between spaces an empty cell leaves no trace, and the next would take its place. */
    if (sheet->delimiter == ' ' && width < allowed && reading->choices.layout != LAYOUT_ROWS)
        return table_refuse(
            reading->error, sheet_line(sheet, row), 0,
            "the row has %zu cells, but line %zu has %zu; where spaces separate the "
            "cells, write NA for a missing one",
            width, sheet_line(sheet, top), allowed);
    return check_for_split_number(reading, row, top, last_used);
}
