/* The columns of `studies` that hold settings, as the table of settings gives them. Private to
 * store/. */
#ifndef STORE_SETTINGS_H
#define STORE_SETTINGS_H

#include "common/spec/table.h"
#include "store/database/sql.h"

/* A structured setting of format 1 has up to four columns. */
enum { MAX_SETTING_COLUMNS = MAX_SETTINGS + 4 };

enum which_settings { ALL_SETTINGS, CHANGEABLE_SETTINGS };

/* Adds ", NAME" for each column, and gives their number. */
size_t settings_list_columns(struct buffer *sql, enum which_settings which);

/* The values of a statement, with the JSON texts that they point to. */
struct bound_settings {
    struct value values[2 * MAX_SETTING_COLUMNS];
    size_t count;
    char *texts[MAX_SETTINGS];
    size_t text_count;
};

/* Adds values that end as those of VALUES do. */
void bound_add(struct bound_settings *bound, const struct value *values);
/* Adds a value for each column, in the order of settings_list_columns. */
void bound_add_settings(struct bound_settings *bound, const struct settings *settings,
                        enum which_settings which);
void bound_free(struct bound_settings *bound);

/* Takes the columns of ALL_SETTINGS from the row. Fails the store on what it cannot read. */
void row_settings(struct rows *rows, struct settings *settings);

#endif
