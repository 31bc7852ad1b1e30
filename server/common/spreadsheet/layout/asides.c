#include "common/spreadsheet/layout/asides.h"

#include "common/spreadsheet/judge/heading.h"
#include "common/spreadsheet/layout/header.h"
#include "common/spreadsheet/reading/phrases.h"
#include "common/spreadsheet/reading/values.h"
#include "common/spreadsheet/text/names.h"

#include <ctype.h>
#include <stdio.h>

static bool has_cells_of_header(struct reading *reading, size_t row)
{
    if (reading->header_row == NO_ROW)
        return false;
    /* Nearly every row fails at its first letter. */
    const char *own = sheet_cell(&reading->sheet, row, 0);
    const char *header = sheet_cell(&reading->sheet, reading->header_row, 0);
    return tolower((unsigned char)*own) == tolower((unsigned char)*header) &&
           names_match(own, header) && rows_have_same_names(reading, row, reading->header_row);
}

/* Values may happen to equal a header of numbers, but their row would have a label like the others.
 */
static bool repeats_header(struct reading *reading, size_t row)
{
    if (!has_cells_of_header(reading, row))
        return false;
    bool lacks_label = !*text_at(reading, row, 0) && *text_at(reading, reading->first_row, 0);
    return lacks_label || count_content(reading, row, 0, HOLDS_WORDS);
}

/* Where files were joined, the title comes again too. */
static bool repeats_title(struct reading *reading, size_t row)
{
    size_t top = top_of(reading);
    return top && row + 1 < reading->sheet.row_count && sheet_width(&reading->sheet, row) == 1 &&
           repeats_header(reading, row + 1) && rows_have_same_names(reading, row, top - 1);
}

/* Where more cells follow, "# 1" may be the name of a design or a run. */
static bool is_comment(const struct sheet *sheet, size_t row)
{
    const char *first = sheet_cell(sheet, row, 0);
    if (*first != '#')
        return false;
    return sheet->delimiter == ' ' ? !first[1] : first[1] == ' ' && sheet_width(sheet, row) == 1;
}

/* Words alone in their row, over another header or under an empty line. */
static bool is_new_title(struct reading *reading, size_t row)
{
    const struct sheet *sheet = &reading->sheet;
    size_t top = top_of(reading);
    if (sheet_width(sheet, row) > 1 || row == top || row + 1 == sheet->row_count ||
        content_at(reading, row, 0) != HOLDS_WORDS || repeats_title(reading, row))
        return false;
    bool is_set_off = sheet_has_gap_above(sheet, row) && !sheet_has_gap_above(sheet, row + 1) &&
                      sheet_width(sheet, row + 1) > 1 && reading->choices.fills_down != YES;
    return is_set_off || repeats_header(reading, row + 1);
}

/* Of the rows that may start another table, the first that has values both above and below it. */
static void warn_of_second_table(struct reading *reading)
{
    const struct sheet *sheet = &reading->sheet;
    size_t title = NO_ROW;
    bool has_values_above = false;
    for (size_t row = reading->first_row; row < sheet->row_count; row++) {
        if (is_comment(sheet, row) || is_new_title(reading, row)) {
            title = has_values_above && title == NO_ROW ? row : title;
        } else if (title == NO_ROW) {
            has_values_above = true;
        } else if (count_content(reading, row, 0, HOLDS_NUMBER)) {
            notes_add(
                &reading->table->account.warnings,
                "line %zu is a title or a comment, and the rows below it are read as more "
                "results; if they hold something else, leave them out with the option ignore_line",
                sheet_line(sheet, title));
            return;
        }
    }
}

/* Two numbers come again by chance, unless the values are unlike them. */
static void warn_of_repeated_numbers(struct reading *reading)
{
    size_t header = reading->header_row;
    if (reading->choices.layout != LAYOUT_WIDE || header == NO_ROW)
        return;
    if (count_content(reading, header, 0, HOLDS_NUMBER) <= 2 &&
        !row_stands_apart(reading, header, 0))
        return;
    for (size_t row = reading->first_row; row < reading->sheet.row_count; row++)
        if (has_cells_of_header(reading, row)) {
            notes_add(&reading->table->account.warnings,
                      "line %zu has the numbers of the header, and is read as values; if it is the "
                      "header again, leave it out with the option ignore_line",
                      sheet_line(&reading->sheet, row));
            return;
        }
}

static void add_line(struct short_list *lines, size_t line)
{
    struct phrase number;
    snprintf(number.text, sizeof number.text, "%zu", line);
    short_list_add(lines, number.text);
}

static void tell_of_lines(struct reading *reading, struct short_list *lines, const char *what)
{
    if (lines->count)
        notes_add(&reading->table->account.left_out, "line%s %s, with %s", plural(lines->count),
                  short_list_end(lines), what);
    buffer_free(&lines->text);
}

bool drop_asides(struct reading *reading)
{
    struct sheet *sheet = &reading->sheet;

    warn_of_second_table(reading);
    for (size_t row = top_of(reading) + 1; row < sheet->row_count && !reading->first_line_below_gap;
         row++)
        if (sheet_has_gap_above(sheet, row))
            reading->first_line_below_gap = sheet_line(sheet, row);
    struct short_list headers = {0}, comments = {0};
    size_t kept = top_of(reading) + 1; /* the top row stays, since it gave the table its width */
    for (size_t row = kept; row < sheet->row_count; row++) {

        if (repeats_header(reading, row) || repeats_title(reading, row))
            add_line(&headers, sheet_line(sheet, row));
        else if (is_comment(sheet, row))
            add_line(&comments, sheet_line(sheet, row));
        else
            sheet->rows[kept++] = sheet->rows[row];
    }
    sheet->row_count = kept;
    tell_of_lines(reading, &headers, "the header again");
    tell_of_lines(reading, &comments, "a comment");
    warn_of_repeated_numbers(reading);
    return kept > reading->first_row || reading->table->exported ||
           table_refuse(reading->error, sheet_line(sheet, top_of(reading)), 0,
                        "there are no rows below the header");
}
