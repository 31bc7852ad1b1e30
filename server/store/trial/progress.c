/* The SQL of the tables `trial_progress` and `trial_levels`. */
#include "store/trial/progress.h"

#include "store/database/sql.h"

#include <string.h>

/* The decisions that can hold, in the order of ocba_decision. */
static const char *const held_names[] = {"continue", "pcs", "confidence", "futility", NULL};

void store_read_trial(struct store *store, int64_t study, struct trial_row *row)
{
    *row = (struct trial_row){0};
    struct rows rows = sql_read(store,
                                "SELECT looks_passed, held, held_since, look_shares, dues"
                                " FROM trial_progress WHERE study = ?",
                                VALUES(INT(study)));
    while (rows_next(&rows)) {
        row->progress.looks_passed = (size_t)row_integer(&rows);
        row->progress.held = row_choice(&rows, held_names);
        row->progress.held_since = row_integer(&rows);
        row_numbers(&rows, row->look_shares, MAX_TRIAL_DESIGNS);
        row_numbers(&rows, row->dues, MAX_TRIAL_DESIGNS);
    }
}

void store_write_trial(struct store *store, int64_t study, const struct trial_row *row,
                       size_t design_count)
{
    size_t bytes = design_count * sizeof(double);
    sql_write(store, "REPLACE INTO trial_progress VALUES (?, ?, ?, ?, ?, ?)",
              VALUES(INT(study), INT(row->progress.looks_passed),
                     TEXT(held_names[row->progress.held]), INT(row->progress.held_since),
                     BLOB(row->look_shares, bytes), BLOB(row->dues, bytes)));
}

void store_read_level(struct store *store, int64_t study, struct level_row *row)
{
    double pairs[2 * MAX_TRIAL_DESIGNS] = {0};
    struct rows rows = sql_read(
        store, "SELECT balances FROM trial_levels WHERE study = ? AND factor = ? AND level = ?",
        VALUES(INT(study), TEXT(row->factor), TEXT(row->level)));
    while (rows_next(&rows))
        row_numbers(&rows, pairs, sizeof pairs / sizeof *pairs);
    _Static_assert(sizeof pairs == sizeof row->balances, "a balance is a pair of numbers");
    memcpy(row->balances, pairs, sizeof pairs);
}

void store_write_level(struct store *store, int64_t study, const struct level_row *row,
                       size_t design_count)
{
    sql_write(store, "REPLACE INTO trial_levels VALUES (?, ?, ?, ?)",
              VALUES(INT(study), TEXT(row->factor), TEXT(row->level),
                     BLOB(row->balances, design_count * sizeof *row->balances)));
}
