/* Which column of a long table holds what. */
#ifndef COMMON_SPREADSHEET_LAYOUT_COLUMNS_H
#define COMMON_SPREADSHEET_LAYOUT_COLUMNS_H

#include "common/spreadsheet/reading.h"

struct filter {
    size_t column;
    const char *text;
    bool negated;
};

/* A column that the file lacks is NO_COLUMN. */
struct columns {
    size_t header_row, first_row; /* the same row if there is no header */
    size_t design[TABLE_MAX_REPEATS];
    size_t value, subject, key, n, variance;
    size_t voided, state; /* of exported observations, and of exported subjects */
    struct filter filters[TABLE_MAX_REPEATS];
    size_t filter_count;
};

/* Also sets the table's part_names, part_count and exported. */
bool find_columns(struct reading *reading, struct columns *columns);

#endif
