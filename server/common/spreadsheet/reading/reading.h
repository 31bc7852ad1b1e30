/* The state of one reading of a file, which the steps of table_read share.
 *
 * A layout finds the values and adds them as rows. Until resolve_designs has run, a row's `design`
 * is the index of its spelling: the cells that name its design, just as the file has them. Rows
 * that turn out to be sums or means are left out before then, so their labels never become designs.
 */
#ifndef COMMON_SPREADSHEET_READING_READING_H
#define COMMON_SPREADSHEET_READING_READING_H

#include "common/spreadsheet/designs/match.h"
#include "common/spreadsheet/reading/choices.h"
#include "common/spreadsheet/sheet/sheet.h"
#include "common/spreadsheet/table.h"

#define NO_COLUMN SIZE_MAX
#define NO_ROW SIZE_MAX

struct spot {
    size_t row, column; /* in the sheet */
};

struct spelling {
    struct spot spot; /* where it first stands */
    size_t row_count; /* of the rows that have it */
    bool is_left_out; /* all its rows were */
    bool is_known;    /* ask is_known_design(), which sets it */
};

struct reading {
    const struct table_options *options;
    struct choices choices;
    struct sheet sheet;
    struct table *table;
    struct table_error *error;
    struct doubt *doubt;

    size_t header_row;      /* or NO_ROW */
    size_t first_row;       /* of values */
    size_t uncommented_row; /* one that began with "# " and looks like a header; or NO_ROW */
    size_t part_columns[TABLE_MAX_PARTS];     /* in a long table, those that name the design */
    size_t output_columns[TABLE_MAX_OUTPUTS]; /* and that of each output, or NO_COLUMN */

    /* Each row's `value` is that of this output, and the judges look at no other. */
    size_t judged_output;
    size_t first_line_below_gap; /* of the rows of values, the first under an empty line; or 0 */

    struct number_style style;
    bool decimal_commas_in_names;
    struct matcher known;

    struct spelling *spellings;
    const char **spelling_parts; /* table.part_count for each */
    size_t spelling_count, spelling_capacity, part_capacity;
    struct text_index spelling_index;
    bool has_marked_known_spellings;

    size_t row_capacity, value_capacity;
    struct buffer scratch;
};

void reading_free(struct reading *reading);

static inline const char *text_at(struct reading *reading, size_t row, size_t column)
{
    return sheet_text(&reading->sheet, row, column);
}

/* NULL if there is no header. */
static inline const char *header_of(struct reading *reading, size_t column)
{
    return reading->header_row == NO_ROW ? NULL : text_at(reading, reading->header_row, column);
}

/* The header, or without one the first row of values. */
static inline size_t top_of(const struct reading *reading)
{
    return reading->header_row == NO_ROW ? reading->first_row : reading->header_row;
}

static inline const char *const *parts_of(const struct reading *reading, size_t spelling)
{
    return reading->spelling_parts + spelling * reading->table->part_count;
}

/* An expression that is false. With NO_COLUMN in the spot, it points at the whole line. */
#define refuse_at(reading, spot, ...)                                                              \
    table_refuse((reading)->error, sheet_line(&(reading)->sheet, (spot).row), (spot).column + 1,   \
                 __VA_ARGS__)

bool refuse_too_many_designs(struct reading *reading, struct spot spot);

/* Our exports quote the spaces that belong to a name. In other files they are slips. */
const char *name_at(struct reading *reading, size_t row, size_t column);
/* Sets `parts` to the row's design cells. Under the option fill, a blank one keeps what `parts` had
 * from the row before. Gives whether any of them is filled in. */
bool read_parts(struct reading *reading, size_t row, const char **parts);

/* The spelling with these table.part_count cells, which is added if it is new. The cells must last
 * as long as the table. */
bool find_spelling(struct reading *reading, const char *const *parts, struct spot spot,
                   size_t *spelling);
/* Adds one even if there is another like it. */
bool add_spelling(struct reading *reading, const char *const *parts, struct spot spot,
                  size_t *spelling);

/* `values` has one for each output. The row's value, line and column are filled in. */
bool add_row(struct reading *reading, struct spot spot, struct table_row row, const double *values);
/* Takes out the table's rows that are marked. */
void remove_rows(struct table *table, const bool *marked);

#endif
