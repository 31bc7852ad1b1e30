#include "common/spreadsheet/sheet/titles.h"

#include "common/spreadsheet/text/number.h"

enum { MOST_TITLE_ROWS = 50 };

bool row_is_comment(const struct sheet *sheet, size_t row)
{
    const char *first = sheet_cell(sheet, row, 0);
    if (sheet->delimiter == ' ')
        return *first == '#' || (*first == '%' && !first[1]);
    return *first == '#' && first[1] == ' ';
}

static bool is_words(const char *cell)
{
    return !number_is_missing(cell) && !number_is_numeral(cell);
}

/* A title is words, in a row that is narrower than the table below it. */
static bool is_title(const struct sheet *sheet, size_t row, size_t widest)
{
    const char *first = sheet_cell(sheet, row, 0);
    size_t width = sheet_width(sheet, row), next = sheet_width(sheet, row + 1);
    if (row_is_comment(sheet, row))
        return true;
    if (!is_words(first) || width >= widest)
        return false;
    bool next_is_header =
        is_words(sheet_cell(sheet, row + 1, next - 1)) && (next == widest || next == 1);
    return width == 1 || *first == '#' || next_is_header;
}

size_t row_below_titles(const struct sheet *sheet)
{
    size_t count = sheet->row_count < MOST_TITLE_ROWS ? sheet->row_count : MOST_TITLE_ROWS;
    size_t widest = 0, row = 0;
    for (size_t i = 0; i < count; i++)
        if (sheet_width(sheet, i) > widest && !row_is_comment(sheet, i))
            widest = sheet_width(sheet, i);
    while (row + 1 < count && is_title(sheet, row, widest))
        row++;
    return row;
}
