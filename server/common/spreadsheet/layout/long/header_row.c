#include "common/spreadsheet/layout/long/header_row.h"

#include "common/base/memory.h"
#include "common/spreadsheet/layout/header.h"
#include "common/spreadsheet/layout/outputs.h"
#include "common/spreadsheet/layout/top.h"

#include <stdlib.h>
#include <string.h>

/* A number is no sign of the header: any row may have a cell like it. */
static bool is_column_number(const char *name)
{
    return is_set(name) && !name[strspn(name, "0123456789,")];
}

static bool row_names_designs(struct reading *reading, size_t row)
{
    const struct table_options *options = reading->options;
    if (!options->design_column[0])
        return row_has_name(reading, row, "design") ||
               row_has_name(reading, row,
                            is_set(options->subject_column) ? options->subject_column : "subject");
    if (is_column_number(options->design_column[0]))
        return true;
    char *first = must(strndup(options->design_column[0], strcspn(options->design_column[0], ",")));
    bool found =
        row_has_name(reading, row, options->design_column[0]) || row_has_name(reading, row, first);
    free(first);
    return found;
}

/* How many of the two it names: values and designs. */
static int fit_as_header(struct reading *reading, size_t row)
{
    if (sheet_width(&reading->sheet, row) < 2)
        return 0;
    return row_names_values(reading, row) + row_names_designs(reading, row);
}

/* The first row that names both values and designs, whatever stands above it. Failing that, the
 * likeliest header, so that the refusal lists the right columns. */
static size_t find_header(struct reading *reading)
{
    if (is_column_number(reading->options->value_column[0]))
        return find_top(reading);
    size_t first_partial = NO_ROW;
    for (size_t row = 0; row < reading->sheet.row_count && is_near_top(&reading->sheet, row);
         row++) {
        int fit = fit_as_header(reading, row);
        if (fit == 2)
            return row;
        if (fit && first_partial == NO_ROW)
            first_partial = row;
    }
    size_t top = find_top(reading);
    return first_partial == NO_ROW || fit_as_header(reading, top) ? top : first_partial;
}

void find_long_header(struct reading *reading)
{
    if (reading->choices.header == NO) {
        reading->first_row = row_below_titles(&reading->sheet);
        return;
    }
    reading->header_row = find_header(reading);
    reading->first_row = reading->header_row + 1;
    indent_over_row_names(reading, reading->header_row);
}
