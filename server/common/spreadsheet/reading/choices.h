/* The options that take one of a few words, or a number, once they have been checked. */
#ifndef COMMON_SPREADSHEET_READING_CHOICES_H
#define COMMON_SPREADSHEET_READING_CHOICES_H

#include "common/spreadsheet/error.h"
#include "common/spreadsheet/options.h"

#include <stdint.h>

/* In each list, the first is what an option means when it is not given. */
enum layout { LAYOUT_LONG, LAYOUT_WIDE, LAYOUT_ROWS };
enum answer { UNSAID, YES, NO };
enum repeats { REPEATS_MUST_AGREE, REPEATS_TAKE_LAST, REPEATS_TAKE_MEAN };

struct choices {
    enum layout layout;
    enum answer header, row_numbers, skips_summary_rows, fills_down, names_are_text;
    enum repeats repeats;
    char decimal; /* the mark, or 0 */
    uint32_t first_replication;
};

/* Whether an option that names a column does so. Empty text says that there is none. */
static inline bool is_set(const char *option)
{
    return option && *option;
}

bool choices_read(const struct table_options *options, struct choices *choices,
                  struct table_error *error);

#endif
