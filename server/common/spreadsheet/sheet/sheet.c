#include "common/spreadsheet/sheet/sheet.h"

#include "common/base/memory.h"
#include "common/spreadsheet/cell.h"
#include "common/spreadsheet/sheet/csv.h"
#include "common/spreadsheet/xlsx/workbook.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

/* The length of the white space that starts at `at`, or 0. */
static size_t space_at(const char *at)
{
    static const char *const spaces[] = {"\u00A0", "\u202F", "\u2009",
                                         "\u200B", "\u3000", "\uFEFF"};
    if ((unsigned char)*at < 0x80)
        return *at == ' ' || *at == '\t' || *at == '\r' || *at == '\n';
    for (size_t i = 0; i < COUNT_OF(spaces); i++)
        if (strncmp(at, spaces[i], strlen(spaces[i])) == 0)
            return strlen(spaces[i]);
    return 0;
}

static size_t leading_space(const char *text)
{
    size_t length = 0;
    for (size_t step; (step = space_at(text + length));)
        length += step;
    return length;
}

bool sheet_text_is_blank(const char *text)
{
    return !text[leading_space(text)];
}

bool sheet_refuse_size(size_t line, struct table_error *error)
{
    table_explain(
        error, line, 0,
        "the file has more than %d rows, %d columns, %d cells or %d bytes; split it, or remove "
        "columns that are not needed",
        SHEET_MAX_ROWS, SHEET_MAX_COLUMNS, SHEET_MAX_CELLS, SHEET_MAX_BYTES);
    error->too_large = true;
    return false;
}

bool sheet_is_workbook(const char *bytes, size_t length)
{
    static const char ZIP[] = "PK\3\4";
    return length >= strlen(ZIP) && memcmp(bytes, ZIP, strlen(ZIP)) == 0;
}

bool sheet_read(const char *bytes, size_t length, const struct sheet_options *options,
                struct sheet *sheet, struct table_error *error)
{
    *sheet = (struct sheet){0};
    if (length > SHEET_MAX_BYTES)
        return sheet_refuse_size(0, error);
    bool is_workbook = sheet_is_workbook(bytes, length);
    if (!is_workbook && options->name && *options->name)
        return table_refuse(error, 0, 0, "the option sheet is for workbooks, and this is not one");
    bool good = is_workbook ? workbook_read(bytes, length, options->name, sheet, error)
                            : csv_read_sheet(bytes, length, options, sheet, error);
    if (!good)
        sheet_free(sheet);
    return good;
}

void sheet_free(struct sheet *sheet)
{
    free(sheet->text);
    free(sheet->cells);
    free(sheet->rows);
    free(sheet->name);
    free(sheet->types);
    *sheet = (struct sheet){0};
}

const char *sheet_cell(const struct sheet *sheet, size_t row, size_t column)
{
    const struct sheet_row *cells = &sheet->rows[row];
    return column < cells->width ? sheet->text + sheet->cells[cells->first_cell + column] : "";
}

static bool is_ascii_letter_or_digit(char c)
{
    return (c >= '0' && c <= '9') || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

const char *sheet_text(struct sheet *sheet, size_t row, size_t column)
{
    if (column >= sheet_width(sheet, row))
        return "";
    char *text = sheet->text + sheet->cells[sheet->rows[row].first_cell + column];
    /* Most cells have nothing to trim. */
    if (is_ascii_letter_or_digit(*text) && is_ascii_letter_or_digit(text[strlen(text) - 1]))
        return text;
    text += cell_unguard(text) - text;
    text += leading_space(text);
    char *end = text;
    for (char *at = text; *at;) {
        size_t space = space_at(at);
        at += space ? space : 1;
        if (!space)
            end = at;
    }
    *end = '\0';
    return text;
}

enum cell_type sheet_type(const struct sheet *sheet, size_t row, size_t column)
{
    if (!sheet->types || column >= sheet_width(sheet, row))
        return CELL_TEXT;
    return sheet->types[sheet->rows[row].first_cell + column];
}

/* The row's cells are listed anew at the end, after an empty one. */
void sheet_indent_row(struct sheet *sheet, size_t row)
{
    assert(!sheet->types);
    struct sheet_row *moved = &sheet->rows[row];
    size_t first = sheet->cell_count;
    sheet->cell_count += moved->width + 1;
    sheet->cells = must(reallocarray(sheet->cells, sheet->cell_count, sizeof *sheet->cells));
    const uint32_t *old = sheet->cells + moved->first_cell;
    sheet->cells[first] = old[0] + (uint32_t)strlen(sheet->text + old[0]); /* that cell's NUL */
    memcpy(sheet->cells + first + 1, old, moved->width * sizeof *old);
    moved->first_cell = (uint32_t)first;
    moved->width++;
    moved->written++;
}
