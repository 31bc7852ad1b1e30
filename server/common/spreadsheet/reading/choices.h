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

static inline bool names_summary_columns(const struct table_options *options)
{
    return is_set(options->n_column) || is_set(options->sd_column) ||
           is_set(options->variance_column);
}

/* Whether any option is given that only a long table has a use for. */
static inline bool has_long_options(const struct table_options *options)
{
    return is_set(options->value_column[0]) || is_set(options->subject_column) ||
           is_set(options->key_column) || names_summary_columns(options) || options->repeated_keys;
}

bool choices_read(const struct table_options *options, struct choices *choices,
                  struct table_error *error);

#endif
