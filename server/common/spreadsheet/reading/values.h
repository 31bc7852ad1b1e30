/* Cells as numbers, in the style of the file that they are in. */
#ifndef COMMON_SPREADSHEET_READING_VALUES_H
#define COMMON_SPREADSHEET_READING_VALUES_H

#include "common/spreadsheet/reading/reading.h"

enum content {
    HOLDS_NOTHING, /* a blank, NA, or one of the user's codes for a missing value */
    HOLDS_NUMBER,
    HOLDS_FAILURE, /* NaN, #DIV/0! and the like */
    HOLDS_WORDS,
};
enum content content_at(struct reading *reading, size_t row, size_t column);
/* How many cells of a row, from one column on, hold this. */
size_t count_content(struct reading *reading, size_t row, size_t from, enum content content);

/* Notes what a cell shows of the file's decimal mark. */
void observe_cell(struct reading *reading, struct number_evidence *evidence, size_t row,
                  size_t column);
/* Settles reading.style, from the cells of values and those that name designs. */
void choose_style(struct reading *reading, struct number_evidence values,
                  struct number_evidence names);

/* NaN for anything but a number. */
double peek_number(struct reading *reading, size_t row, size_t column);
/* NaN if it is missing. Refuses a cell that is no number, or is past the limit in size. */
bool read_number(struct reading *reading, struct spot spot, double limit, double *value);
/* The same for a value of an output, which if binary may also be yes, no, true or false. */
bool read_value(struct reading *reading, struct spot spot, size_t output, double *value);
/* Whether read_value takes the text as 0 or 1. */
bool is_yes_or_no(const struct reading *reading, size_t output, const char *text);

#endif
