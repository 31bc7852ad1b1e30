/* Cells as numbers, and rows into the table, for either layout. */
#include "common/spreadsheet/reading.h"

#include "common/base/memory.h"

#include <math.h>

void choose_style(struct reading *reading, struct number_evidence values,
                  struct number_evidence names)
{
    char delimiter = reading->sheet.delimiter, required = reading->style.required;
    /* In a plain English file, a design "10,20" is a list, and says nothing about decimals. */
    reading->decimal_commas_in_names =
        delimiter != ',' || required == ',' || values.comma || names.point;
    bool silent = !values.point && !values.comma && !values.point_groups && !values.comma_groups;
    reading->style = required
                         ? (struct number_style){required, required, required}
                         : number_style_of(silent && delimiter == ';' ? names : values, delimiter);
}

bool read_number(struct reading *reading, struct spot spot, double limit, double *value)
{
    const char *text = sheet_text(&reading->sheet, spot.row, spot.column);
    char required = reading->style.required;
    *value = NAN;
    enum number_result result = number_read(text, reading->style, value);
    if (result == NUMBER_AMBIGUOUS)
        return refuse_at(reading, spot,
                         "\"%s\" is ambiguous, because its mark may stand before decimals or "
                         "between thousands; set the option decimal to point or comma, whichever "
                         "this file puts before decimals",
                         EXCERPT(text));
    if (result == NUMBER_INVALID && required && number_is_numeral(text))
        return refuse_at(reading, spot,
                         "\"%s\" is not a number with a decimal %s, as the option decimal says",
                         EXCERPT(text), required == '.' ? "point" : "comma");
    if (result == NUMBER_INVALID)
        return refuse_at(reading, spot,
                         "\"%s\" is not a number; write it without units, or leave the cell blank "
                         "or NA if the value is missing",
                         EXCERPT(text));
    if (fabs(*value) > limit)
        return refuse_at(reading, spot, "%s is too large; the limit is %g", EXCERPT(text), limit);
    return true;
}

bool check_row_width(struct reading *reading, size_t row, size_t header_row)
{
    const struct sheet *sheet = &reading->sheet;
    size_t allowed = sheet->rows[header_row].written;
    if (sheet_width(sheet, row) <= allowed)
        return true;
    struct spot spot = {row, allowed};
    return refuse_at(reading, spot,
                     "the row has %zu cells, but line %zu has %zu; put quotes around a cell that "
                     "holds the delimiter, such as \"1,5\"",
                     sheet_width(sheet, row), sheet_line(sheet, header_row), allowed);
}

bool add_row(struct reading *reading, struct spot spot, struct table_row row)
{
    struct table *table = reading->table;
    row.line = sheet_line(&reading->sheet, spot.row);
    row.column = spot.column + 1;
    if (table->row_count == TABLE_MAX_ROWS) {
        table_explain(reading->error, row.line, row.column,
                      "the file has more than %d values; split it", TABLE_MAX_ROWS);
        reading->error->too_large = true;
        return false;
    }
    table->rows = grow(table->rows, &reading->row_capacity, table->row_count + 1, sizeof row);
    table->rows[table->row_count++] = row;
    return true;
}
