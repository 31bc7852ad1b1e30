#include "common/spreadsheet/layout/prepare.h"

#include "common/spreadsheet/reading/values.h"
#include "common/spreadsheet/sheet/titles.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

/* "3" or "1-5". */
static bool read_lines(const char *text, size_t *first, size_t *last)
{
    char *end;
    *first = *last = strtoul(text, &end, 10);
    if (*end == '-')
        *last = strtoul(end + 1, &end, 10);
    return !text[strspn(text, "0123456789-")] && !*end && *first >= 1 && *last >= *first;
}

static bool drop_lines(struct reading *reading, const char *given)
{
    struct sheet *sheet = &reading->sheet;
    size_t first, last, kept = 0;
    if (!read_lines(given, &first, &last))
        return table_refuse(
            reading->error, 0, 0,
            "ignore_line must be a line's number or a range such as 1-5, not \"%s\"",
            EXCERPT(given));
    for (size_t row = 0; row < sheet->row_count; row++)
        if (sheet_line(sheet, row) < first || sheet_line(sheet, row) > last)
            sheet->rows[kept++] = sheet->rows[row];
    sheet->row_count = kept;
    notes_add(&reading->table->account.left_out, "line%s %s, as asked", first < last ? "s" : "",
              EXCERPT(given));
    return kept || table_refuse(reading->error, 0, 0, "the option ignore_line leaves no rows");
}

/* Names are short, where a comment is a sentence or a setting. */
static bool could_be_names(const struct sheet *sheet, size_t row)
{
    for (size_t column = 0; column < sheet_width(sheet, row); column++) {
        const char *text = sheet_cell(sheet, row, column);
        if (column == 0)
            text += strspn(text, "# ");
        const char *space = strchr(text, ' ');
        if (strchr(text, ':') || (space && strchr(space + 1, ' ')))
            return false;
    }
    return true;
}

/* NumPy and gnuplot write the header as the last comment above the values. */
static void uncomment_header(struct reading *reading)
{
    struct sheet *sheet = &reading->sheet;
    size_t row = 0;
    while (row + 1 < sheet->row_count && row_is_comment(sheet, row + 1))
        row++;
    const char *first = sheet_cell(sheet, row, 0);
    bool is_marked = row_is_comment(sheet, row) ||
                     (*first == '#' && isalpha((unsigned char)first[1]) &&
                      !number_is_failure(first) && *sheet_cell(sheet, row, 1) != '#');
    if (row + 1 == sheet->row_count || !is_marked || reading->choices.header != UNSAID)
        return;
    bool mark_is_a_cell = !first[1];
    if (sheet_width(sheet, row) - mark_is_a_cell != sheet_width(sheet, row + 1) ||
        !count_content(reading, row + 1, 0, HOLDS_NUMBER) || !could_be_names(sheet, row))
        return;
    struct sheet_row *cells = &sheet->rows[row];
    if (mark_is_a_cell)
        *cells = (struct sheet_row){cells->first_cell + 1, cells->width - 1, cells->line,
                                    cells->written - 1};
    else
        sheet->cells[cells->first_cell] += strspn(first, "# ");
    reading->uncommented_row = row;
}

/* The dashes that Markdown and SQL shells put under each name of the header. */
static bool is_ruler(const struct sheet *sheet, size_t row)
{
    size_t ruled = 0;
    for (size_t column = 0; column < sheet_width(sheet, row); column++) {
        const char *text = sheet_cell(sheet, row, column);
        if (text[strspn(text, "-=:")])
            return false;
        ruled += strlen(text) >= strlen("---");
    }
    return ruled > 1;
}

static void drop_ruler(struct reading *reading)
{
    struct sheet *sheet = &reading->sheet;
    size_t row = row_below_titles(sheet) + 1;
    if (row >= sheet->row_count || !is_ruler(sheet, row) ||
        count_content(reading, row - 1, 0, HOLDS_NUMBER))
        return;
    notes_add(&reading->table->account.left_out, "line %zu, which underlines the header",
              sheet_line(sheet, row));
    sheet->row_count--;
    memmove(sheet->rows + row, sheet->rows + row + 1,
            (sheet->row_count - row) * sizeof *sheet->rows);
}

bool prepare_sheet(struct reading *reading)
{
    const char *const *lines = reading->options->ignore_line;
    reading->header_row = reading->uncommented_row = NO_ROW;
    for (size_t i = 0; i < TABLE_MAX_REPEATS && lines[i]; i++)
        if (!drop_lines(reading, lines[i]))
            return false;
    drop_ruler(reading);
    uncomment_header(reading);
    return true;
}
