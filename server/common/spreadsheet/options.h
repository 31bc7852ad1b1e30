/* How to read a table: what the user says of it, and what the study that it is for has to say. */
#ifndef COMMON_SPREADSHEET_OPTIONS_H
#define COMMON_SPREADSHEET_OPTIONS_H

#include <stdbool.h>
#include <stddef.h>

enum {
    TABLE_MAX_REPEATS = 32, /* of one option */
    TABLE_MAX_PARTS = 16,   /* columns that together name a design, or make a key */
    TABLE_MAX_OUTPUTS = 32,
};

/* Every name that table_set_option takes. */
#define TABLE_OPTION_NAMES                                                                         \
    "design_column value_column subject_column key_column replication_column n_column sd_column "  \
    "variance_column where missing ignore_column ignore_line layout header row_numbers "           \
    "summary_rows repeated_keys design_names fill first_replication sheet delimiter decimal "      \
    "encoding"

struct table_output {
    const char *name;
    bool binary; /* yes, no, true and false are read as 1 and 0 */
    bool needed; /* a row without it is left out, as missing */
};

/* Zeroed, it reads a long table of one output and detects the rest. */
struct table_options {
    /* Text as the user gave it, or NULL. docs/spreadsheets.md explains each. */
    const char *design_column[TABLE_MAX_REPEATS], *value_column[TABLE_MAX_REPEATS];
    const char *where[TABLE_MAX_REPEATS], *missing[TABLE_MAX_REPEATS];
    const char *ignore_column[TABLE_MAX_REPEATS], *ignore_line[TABLE_MAX_REPEATS];
    const char *subject_column, *key_column, *replication_column;
    const char *n_column, *sd_column, *variance_column;
    const char *layout, *header, *row_numbers, *summary_rows, *repeated_keys, *design_names, *fill;
    const char *first_replication, *sheet, *delimiter, *decimal, *encoding;

    /* A study's designs, or NULL. With them, each design of the file must be one of them, and the
     * table has the study's spelling. Without, 0,5 and 0.50 are one design, named 0.5. */
    const char *const *known_designs;
    const char *const *known_params; /* a JSON object or NULL for each of them; or NULL for all */
    size_t known_count;

    /* A study's outputs. Without them there is one for each value_column, or just one. */
    const struct table_output *outputs;
    size_t output_count;

    bool subjects_are_enrolled; /* a subject has one value, and the study knows its design */
    bool pairs_replications;    /* the values' replication numbers matter */
};

/* Sets the option with this name, or adds to it. `value` must outlive the options. False if there
 * is no such option, or it has been given too many times. */
bool table_set_option(struct table_options *options, const char *name, const char *value);
/* The same, but an option that takes one value loses the one that it had. */
bool table_replace_option(struct table_options *options, const char *name, const char *value);

#endif
