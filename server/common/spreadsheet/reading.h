/* What the parts of table_read share. Nothing outside server/table includes this. */
#ifndef COMMON_SPREADSHEET_READING_H
#define COMMON_SPREADSHEET_READING_H

#include "common/spreadsheet/designs/match.h"
#include "common/spreadsheet/sheet/sheet.h"
#include "common/spreadsheet/table.h"

#define NO_COLUMN SIZE_MAX

enum header_choice { HEADER_DETECT, HEADER_YES, HEADER_NO };

struct reader {
    const struct table_options *options;
    struct table *table;
    struct table_error *error;
    struct grid grid;
    enum header_choice header;
    struct number_style style; /* `required` is set from the start, and the rest by the layout */
    bool decimal_commas_in_names;
    struct matcher known;
    struct text_index spellings, identities, names; /* each gives an index into table.designs */
    struct buffer scratch;
    size_t row_capacity, design_capacity, part_capacity;
};

struct spot {
    size_t row, column; /* in the grid */
};

/* An expression that is false. */
#define refuse_at(reader, spot, ...)                                                               \
    table_refuse((reader)->error, grid_line(&(reader)->grid, (spot).row), (spot).column + 1,       \
                 __VA_ARGS__)

/* long.c and wide.c */
bool read_long(struct reader *reader);
bool read_wide(struct reader *reader);

/* values.c */
void choose_style(struct reader *reader, struct number_evidence values,
                  struct number_evidence names);
/* NaN if it is missing. */
bool read_number(struct reader *reader, struct spot spot, double limit, double *value);
bool check_row_width(struct reader *reader, size_t row, size_t header_row);
bool add_row(struct reader *reader, struct spot spot, struct table_row row);

/* designs.c: the design that these table.part_count cells name, added to the table if new. */
bool find_design(struct reader *reader, const char *const *parts, struct spot spot, size_t *design);

#endif
