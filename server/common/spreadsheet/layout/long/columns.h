/* Which column of a long table holds what. */
#ifndef COMMON_SPREADSHEET_LAYOUT_LONG_COLUMNS_H
#define COMMON_SPREADSHEET_LAYOUT_LONG_COLUMNS_H

#include "common/spreadsheet/judge/summary_rows.h"
#include "common/spreadsheet/layout/filters.h"

/* A column that the file lacks is NO_COLUMN. Those of designs and outputs are in the reading. */
struct columns {
    size_t value; /* that of reading.judged_output */
    size_t subject, replication;
    size_t keys[TABLE_MAX_PARTS], key_count;
    size_t n, variance, sd; /* of summaries */
    size_t voided, state;   /* of exported observations, and of exported subjects */
    struct filters filters;

    size_t last_used;
    struct label_columns others; /* the first of those that hold neither designs nor values */
};

/* Finds the header too, and sets the table's outputs, part_names, part_count and exported. */
bool find_columns(struct reading *reading, struct columns *columns);
/* Says in the account which were read, and which left out. */
void tell_columns(struct reading *reading, const struct columns *columns);

#endif
