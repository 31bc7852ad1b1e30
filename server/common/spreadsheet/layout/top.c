#include "common/spreadsheet/layout/top.h"

#include "common/spreadsheet/judge/series.h"
#include "common/spreadsheet/layout/header.h"
#include "common/spreadsheet/reading/values.h"
#include "common/spreadsheet/text/hints.h"
#include "common/spreadsheet/text/names.h"

#include <string.h>

static bool is_all_words(struct reading *reading, size_t row)
{
    return !count_content(reading, row, 0, HOLDS_NUMBER) &&
           !count_content(reading, row, 0, HOLDS_FAILURE);
}

/* A name and at most one number: "seed,1", "model,clinic.alp" or "length,500,days". */
static bool is_setting(struct reading *reading, size_t row)
{
    size_t first = 0;
    while (!*text_at(reading, row, first) && first < sheet_width(&reading->sheet, row))
        first++;
    return content_at(reading, row, first) == HOLDS_WORDS &&
           count_content(reading, row, 0, HOLDS_NUMBER) <= 1;
}

/* One row of numbers under their names, as in NetLogo's "min-x,max-x". More would be a table. */
static bool is_row_of_settings(struct reading *reading, size_t row, size_t top)
{
    const struct sheet *sheet = &reading->sheet;
    return row > top && is_all_words(reading, row - 1) && is_all_words(reading, row + 1) &&
           (sheet_has_gap_above(sheet, row + 1) ||
            sheet_width(sheet, row + 1) != sheet_width(sheet, row) || top > 0);
}

static bool heads_numbers(struct reading *reading, size_t row)
{
    return is_all_words(reading, row) && count_content(reading, row, 0, HOLDS_WORDS) > 1 &&
           count_content(reading, row + 1, 0, HOLDS_NUMBER) &&
           sheet_width(&reading->sheet, row + 1) <= reading->sheet.rows[row].written + 1;
}

/* A row of words directly under the header gives units, and is no header itself. */
static bool is_directly_under_header(struct reading *reading, size_t top, size_t row)
{
    const struct sheet *sheet = &reading->sheet;
    bool may_be_title = sheet->delimiter == ' '; /* whose words are split into cells */
    return row == top + 1 && is_all_words(reading, top) && !may_be_title &&
           sheet_width(sheet, top) >= sheet_width(sheet, row) && !sheet_has_gap_above(sheet, row);
}

/* Whether the rows from `top` to before `below` are settings over a table whose top row is numbers.
 * One row could be a header such as "placebo,10", so it takes more than one sign. */
static bool are_settings_over_numbers(struct reading *reading, size_t top, size_t below)
{
    const struct sheet *sheet = &reading->sheet;
    if (below == top || count_content(reading, below, 0, HOLDS_WORDS))
        return false;
    size_t top_width = sheet_width(sheet, top), width = sheet_width(sheet, below);
    bool is_set_off = sheet_has_gap_above(sheet, below);
    /* R's header is one cell short. */
    bool fits_as_header =
        below == top + 1 ? top_width + 1 >= width : top_width >= width && !is_set_off;
    if (fits_as_header && is_all_words(reading, top))
        return false;
    bool are_narrower = true, end_as_labels = true;
    for (size_t row = top; row < below; row++) {
        const char *name = text_at(reading, row, 0);
        are_narrower = are_narrower && sheet_width(sheet, row) < width;
        end_as_labels = end_as_labels && strpbrk(name, ":=") && !name_has_digit(name);
    }
    bool are_several = below - top > 1;
    int signs = are_narrower + is_set_off + end_as_labels + are_several;
    return signs >= 2;
}

/* Walks down the settings. The last row among them that heads numbers is the header. */
size_t find_top(struct reading *reading)
{
    const struct sheet *sheet = &reading->sheet;
    size_t below_titles = row_below_titles(sheet), top = below_titles, row = top;
    for (; row + 1 < sheet->row_count && is_near_top(sheet, row); row++) {
        if (heads_numbers(reading, row) && !is_directly_under_header(reading, top, row) &&
            !rows_have_same_names(reading, row, top))
            top = row;
        if (!is_setting(reading, row) && !is_row_of_settings(reading, row, below_titles))
            break;
    }
    return are_settings_over_numbers(reading, top, row) ? row : top;
}

void indent_over_row_names(struct reading *reading, size_t header_row)
{
    struct sheet *sheet = &reading->sheet;
    size_t width = sheet->rows[header_row].written, filled_to_the_end = 0;
    if (sheet->types || header_row + 1 == sheet->row_count || !is_all_words(reading, header_row) ||
        name_hints_at(text_at(reading, header_row, 0), HINT_RUN))
        return;
    struct series names = {.count = 0};
    for (size_t row = header_row + 1; row < sheet->row_count; row++) {
        if (sheet->rows[row].written != width + 1)
            return;
        filled_to_the_end += sheet_width(sheet, row) > width;
        series_add(&names, peek_number(reading, row, 0));
    }
    /* Between commas, "1,4,5" under two names could as well hold the value 4,5. */
    const char *last = text_at(reading, header_row + 1, width);
    const char *before = text_at(reading, header_row + 1, width - 1);
    bool may_be_split = sheet->delimiter == ',' && number_is_numeral(before) &&
                        !strchr(before, '.') && !last[strspn(last, "0123456789")];
    struct pattern pattern = pattern_of(&names);
    bool are_row_numbers =
        pattern.count && pattern.whole == pattern.count && pattern.distinct == pattern.count;
    if (filled_to_the_end && !may_be_split && are_row_numbers &&
        (pattern.direction > 0 || sheet->delimiter != ','))
        sheet_indent_row(sheet, header_row);
}

bool is_margin(struct reading *reading, size_t top, size_t column)
{
    enum { WIDEST_MARGIN = 10 };
    if (column >= WIDEST_MARGIN)
        return false;
    for (size_t row = top; row < reading->sheet.row_count; row++)
        if (*text_at(reading, row, column))
            return false;
    return true;
}
