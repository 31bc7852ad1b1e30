/* Which columns of a wide table are designs, and which only number, label or remark on the rows. */
#ifndef COMMON_SPREADSHEET_LAYOUT_WIDE_COLUMNS_H
#define COMMON_SPREADSHEET_LAYOUT_WIDE_COLUMNS_H

#include "common/spreadsheet/judge/summary_rows.h"

struct wide_columns {
    size_t width;
    bool *is_left_out;           /* for each; the caller frees it */
    size_t leading;              /* how many of the first columns are left out */
    size_t replication;          /* the one that numbers the rows, or NO_COLUMN */
    struct label_columns labels; /* the first of those left out */
};

/* Fills in all but the width, and says in the account which columns are left out and why. */
bool sort_wide_columns(struct reading *reading, struct wide_columns *columns);

#endif
