/* What the parts of table_read share. Nothing outside server/table includes this. */
#ifndef COMMON_SPREADSHEET_READING_H
#define COMMON_SPREADSHEET_READING_H

#include "common/spreadsheet/designs/match.h"
#include "common/spreadsheet/sheet/sheet.h"
#include "common/spreadsheet/table.h"

#define NO_COLUMN SIZE_MAX

enum header_choice { HEADER_DETECT, HEADER_YES, HEADER_NO };

struct reading {
    const struct table_options *options;
    struct table *table;
    struct table_error *error;
    struct sheet sheet;
    enum header_choice header;
    struct number_style style; /* `required` is set from the start, and the rest by the layout */
    bool decimal_commas_in_names;
    struct matcher known;
    struct text_index spellings, identities, names; /* each gives an index into table.designs */
    struct buffer scratch;
    size_t row_capacity, design_capacity, part_capacity;
};

struct spot {
    size_t row, column; /* in the sheet */
};

/* An expression that is false. */
#define refuse_at(reading, spot, ...)                                                              \
    table_refuse((reading)->error, sheet_line(&(reading)->sheet, (spot).row), (spot).column + 1,   \
                 __VA_ARGS__)

/* long.c and wide.c */
bool read_long(struct reading *reading);
bool read_wide(struct reading *reading);

/* values.c */
void choose_style(struct reading *reading, struct number_evidence values,
                  struct number_evidence names);
/* NaN if it is missing. */
bool read_number(struct reading *reading, struct spot spot, double limit, double *value);
bool check_row_width(struct reading *reading, size_t row, size_t header_row);
bool add_row(struct reading *reading, struct spot spot, struct table_row row);

/* designs.c: the design that these table.part_count cells name, added to the table if new. */
bool find_design(struct reading *reading, const char *const *parts, struct spot spot,
                 size_t *design);

#endif
