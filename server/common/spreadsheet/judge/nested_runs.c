#include "common/spreadsheet/judge/nested_runs.h"

#include "common/base/memory.h"
#include "common/spreadsheet/judge/evidence.h"
#include "common/spreadsheet/judge/statistics.h"
#include "common/spreadsheet/reading/phrases.h"
#include "common/spreadsheet/reading/values.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    SAMPLE_ROWS = 20000,
    MOST_COLUMNS = 16,
    MOST_RUNS = 256,       /* the sample ends at the next one */
    SLOTS = 4 * MOST_RUNS, /* of a hash table, which is too small to be worth attacking */
    MANY_STEPS = 12,
    FEWEST_REPEATS = 8, /* rows past the first of their group, to measure a spread by */
};

/* A covariate, such as sex, seldom explains nine tenths of the variance. */
static const double MOST_SPREAD_WITHIN = 0.1;

/* The first rows of the table, grouped by their design and their cell in one column. */
struct runs {
    size_t count, row_count;
    size_t design_count;
    uint32_t first_row[MOST_RUNS];
    uint16_t first_of_design[MOST_RUNS]; /* for each run, the first with its design */
    uint16_t *run_of;                    /* each row */
};

static size_t hash_of(size_t design, const char *text)
{
    size_t hash = design;
    while (*text)
        hash = hash * 31 + (unsigned char)*text++;
    return hash * 40503 % SLOTS; /* 2^16 over the golden ratio, which spreads neighbours apart */
}

static void group_into_runs(struct reading *reading, size_t column, struct runs *runs)
{
    const struct table_row *rows = reading->table->rows;
    uint16_t slots[SLOTS] = {0}; /* a run's number from 1 */
    size_t limit =
        reading->table->row_count < SAMPLE_ROWS ? reading->table->row_count : SAMPLE_ROWS;
    runs->count = runs->design_count = 0;
    for (runs->row_count = 0; runs->row_count < limit; runs->row_count++) {
        const struct table_row *row = &rows[runs->row_count];
        const char *text = text_at(reading, row->sheet_row, column);
        size_t slot = hash_of(row->design, text);
        for (; slots[slot]; slot = (slot + 1) % SLOTS) {
            const struct table_row *first = &rows[runs->first_row[slots[slot] - 1]];
            if (first->design == row->design &&
                !strcmp(text_at(reading, first->sheet_row, column), text))
                break;
        }
        if (!slots[slot] && (runs->count == MOST_RUNS || !*text))
            break;
        if (!slots[slot]) {
            runs->first_row[runs->count++] = (uint32_t)runs->row_count;
            slots[slot] = (uint16_t)runs->count;
        }
        runs->run_of[runs->row_count] = slots[slot] - 1;
    }
    for (size_t run = 0; run < runs->count; run++) {
        size_t earlier = 0;
        while (rows[runs->first_row[earlier]].design != rows[runs->first_row[run]].design)
            earlier++;
        runs->design_count += earlier == run;
        runs->first_of_design[run] = (uint16_t)earlier;
    }
}

/* As where a run's result is copied to the row of each of its agents. A column that merely restates
 * the value, as "yes" does 1, has just one run for each value. */
static bool values_are_copies(const struct table *table, const struct runs *runs)
{
    bool runs_differ = false;
    for (size_t i = 0; i < runs->row_count; i++) {
        if (table->rows[i].value != table->rows[runs->first_row[runs->run_of[i]]].value)
            return false;
        runs_differ = runs_differ || table->rows[i].value != table->rows[0].value;
    }
    size_t returns = 0;
    for (size_t i = 1; i < runs->row_count; i++)
        returns += runs->run_of[i] != runs->run_of[i - 1] && runs->first_row[runs->run_of[i]] != i;
    return runs_differ && !returns;
}

/* Whether a column rises within every run, and starts again with each. */
static bool counts_within_runs(struct reading *reading, const struct runs *runs, size_t column)
{
    const struct table_row *rows = reading->table->rows;
    double last[MOST_RUNS], first_start = peek_number(reading, rows[0].sheet_row, column);
    double previous = -INFINITY;
    size_t same_starts = 0, falls = 0;
    for (size_t i = 0; i < runs->row_count; i++) {
        double step = peek_number(reading, rows[i].sheet_row, column);
        size_t run = runs->run_of[i];
        bool starts = runs->first_row[run] == i;
        if (isnan(step) || (!starts && step <= last[run]))
            return false;
        same_starts += starts && step == first_start;
        falls += step <= previous;
        last[run] = previous = step;
    }
    bool is_long = runs->row_count >= runs->count + MANY_STEPS;
    return same_starts == runs->count ||
           (is_long && 2 * falls >= runs->count && falls > runs->design_count);
}

/* A factor, such as sex, is a word that several designs share. Replications may be numbered within
 * it. */
static bool is_factor(struct reading *reading, const struct runs *runs, size_t column)
{
    const struct table_row *rows = reading->table->rows;
    const char *first = text_at(reading, rows[0].sheet_row, column);
    for (size_t run = 1; run < runs->count; run++)
        if (!strcmp(first, text_at(reading, rows[runs->first_row[run]].sheet_row, column)))
            return !strpbrk(first, "0123456789");
    return false;
}

static bool warn_if_runs(struct reading *reading, const struct runs *runs, size_t column,
                         const struct label_columns *others)
{
    struct notes *warnings = &reading->table->account.warnings;
    if (runs->count <= runs->design_count || 2 * runs->row_count < 3 * runs->count ||
        is_factor(reading, runs, column))
        return false;
    if (values_are_copies(reading->table, runs)) {
        notes_add(warnings,
                  "rows with the same %s have the same value, and each of them is counted; if they "
                  "are one run, name that column with the option key_column",
                  column_phrase(reading, column).text);
        return true;
    }
    for (size_t i = 0; i < others->count && i < MOST_COLUMNS; i++)
        if (others->columns[i] != column && counts_within_runs(reading, runs, others->columns[i])) {
            notes_add(warnings,
                      "each %s has several rows, in the order of %s, and each row is counted as a "
                      "result of its own; if they are steps of one run, choose one with the option "
                      "where, or name the run with the option key_column and set the option "
                      "repeated_keys to last or mean",
                      column_phrase(reading, column).text,
                      column_phrase(reading, others->columns[i]).text);
            return true;
        }
    return false;
}

/* Whether the groups are of one size, and nearly all the spread within a design lies between them.
 */
static bool groups_hold_other_things(const struct table *table, const struct runs *runs)
{
    struct sample groups[MOST_RUNS] = {0}, designs[MOST_RUNS] = {0};
    for (size_t i = 0; i < runs->row_count; i++) {
        sample_add(&groups[runs->run_of[i]], table->rows[i].value);
        sample_add(&designs[runs->first_of_design[runs->run_of[i]]], table->rows[i].value);
    }
    double within_groups = 0, within_designs = 0;
    size_t usual_size = 0;
    for (size_t run = 0; run < runs->count; run++) {
        within_groups += groups[run].squares;
        within_designs += designs[run].squares;
        usual_size += is_most(groups[run].n, groups[0].n) && is_most(groups[0].n, groups[run].n);
    }
    return runs->row_count >= runs->count + FEWEST_REPEATS && runs->row_count >= 2 * runs->count &&
           is_most(usual_size, runs->count) && within_groups > 0 &&
           within_groups < MOST_SPREAD_WITHIN * within_designs;
}

/* As in "design,run,metric,value", or where a column of the design was not named as one. */
static bool warn_if_mixed(struct reading *reading, const struct runs *runs, size_t column)
{
    if (!groups_hold_other_things(reading->table, runs))
        return false;
    notes_add(
        &reading->table->account.warnings,
        "a design's values differ greatly by the column %s, and are all counted together; if "
        "it names outputs, choose one with the option where, and if it is part of the design, "
        "name it in the option design_column",
        column_phrase(reading, column).text);
    return true;
}

void warn_of_nested_runs(struct reading *reading, const struct label_columns *others)
{
    if (!others->count)
        return;
    struct runs runs = {.run_of = allocate(SAMPLE_ROWS, sizeof *runs.run_of)};
    for (size_t i = 0; i < others->count && i < MOST_COLUMNS; i++) {
        group_into_runs(reading, others->columns[i], &runs);
        if (warn_if_runs(reading, &runs, others->columns[i], others) ||
            warn_if_mixed(reading, &runs, others->columns[i]))
            break;
    }
    free(runs.run_of);
}
