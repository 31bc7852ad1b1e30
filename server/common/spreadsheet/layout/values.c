/* Cells as numbers, and rows into the table, for either layout. */
#include "common/spreadsheet/reading.h"

#include "common/base/memory.h"

#include <math.h>

void choose_style(struct reader *reader, struct number_evidence values,
                  struct number_evidence names)
{
    char delimiter = reader->grid.delimiter, required = reader->style.required;
    /* In a plain English file, a design "10,20" is a list, and says nothing about decimals. */
    reader->decimal_commas_in_names =
        delimiter != ',' || required == ',' || values.comma || names.point;
    bool silent = !values.point && !values.comma && !values.point_groups && !values.comma_groups;
    reader->style = required
                        ? (struct number_style){required, required, required}
                        : number_style_of(silent && delimiter == ';' ? names : values, delimiter);
}

bool read_number(struct reader *reader, struct spot spot, double limit, double *value)
{
    const char *text = grid_text(&reader->grid, spot.row, spot.column);
    char required = reader->style.required;
    *value = NAN;
    enum number_result result = number_read(text, reader->style, value);
    if (result == NUMBER_AMBIGUOUS)
        return refuse_at(reader, spot,
                         "\"%s\" is ambiguous, because its mark may stand before decimals or "
                         "between thousands; set the option decimal to point or comma, whichever "
                         "this file puts before decimals",
                         EXCERPT(text));
    if (result == NUMBER_INVALID && required && number_is_numeral(text))
        return refuse_at(reader, spot,
                         "\"%s\" is not a number with a decimal %s, as the option decimal says",
                         EXCERPT(text), required == '.' ? "point" : "comma");
    if (result == NUMBER_INVALID)
        return refuse_at(reader, spot,
                         "\"%s\" is not a number; write it without units, or leave the cell blank "
                         "or NA if the value is missing",
                         EXCERPT(text));
    if (fabs(*value) > limit)
        return refuse_at(reader, spot, "%s is too large; the limit is %g", EXCERPT(text), limit);
    return true;
}

bool check_row_width(struct reader *reader, size_t row, size_t header_row)
{
    const struct grid *grid = &reader->grid;
    size_t allowed = grid->rows[header_row].written;
    if (grid_width(grid, row) <= allowed)
        return true;
    struct spot spot = {row, allowed};
    return refuse_at(reader, spot,
                     "the row has %zu cells, but line %zu has %zu; put quotes around a cell that "
                     "holds the delimiter, such as \"1,5\"",
                     grid_width(grid, row), grid_line(grid, header_row), allowed);
}

bool add_row(struct reader *reader, struct spot spot, struct table_row row)
{
    struct table *table = reader->table;
    row.line = grid_line(&reader->grid, spot.row);
    row.column = spot.column + 1;
    if (table->row_count == TABLE_MAX_ROWS) {
        table_explain(reader->error, row.line, row.column,
                      "the file has more than %d values; split it", TABLE_MAX_ROWS);
        reader->error->too_large = true;
        return false;
    }
    table->rows = grow(table->rows, &reader->row_capacity, table->row_count + 1, sizeof row);
    table->rows[table->row_count++] = row;
    return true;
}
