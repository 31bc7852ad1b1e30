/* Finding the columns that options name. Without a header, their names are their numbers from 1. */
#ifndef COMMON_SPREADSHEET_LAYOUT_HEADER_H
#define COMMON_SPREADSHEET_LAYOUT_HEADER_H

#include "common/spreadsheet/reading/reading.h"

/* Whether a row has a cell with this name, in any case and with any spaces. */
bool row_has_name(struct reading *reading, size_t row, const char *name);
bool rows_have_same_names(struct reading *reading, size_t a, size_t b);
bool has_column(struct reading *reading, const char *name);
/* NO_COLUMN if there is none, or there are two. */
size_t column_named(struct reading *reading, const char *name);

/* Refuses if two columns have the name. If none has, it refuses with `advice`, or without advice
 * gives NO_COLUMN. A number that is no column's name is taken as a column's number. */
bool choose_column(struct reading *reading, const char *name, const char *advice, size_t *column);
/* The same for one name, or several with commas between them. Adds to a list of `most` columns. */
bool choose_columns(struct reading *reading, const char *names, const char *advice, size_t *columns,
                    size_t *count, size_t most);
/* Sets the table's part_names and part_count, and reading.part_columns. `usual` is the name of the
 * column if the option design_column is not given. */
bool choose_design_columns(struct reading *reading, const char *usual);
bool holds_designs(const struct reading *reading, size_t column);
/* Marks the columns that the option ignore_column names, in a list with room for `width`. */
bool mark_ignored_columns(struct reading *reading, bool *ignored, size_t width);

#endif
