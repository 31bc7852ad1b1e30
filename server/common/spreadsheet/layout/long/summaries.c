#include "common/spreadsheet/layout/long/summaries.h"

#include "common/base/memory.h"
#include "common/spreadsheet/layout/header.h"
#include "common/spreadsheet/reading/phrases.h"
#include "common/spreadsheet/reading/values.h"
#include "common/spreadsheet/text/hints.h"

#include <math.h>

enum { SAMPLE_ROWS = 100 };
static const double MOST_VALUES = 1e12;

/* An export of several outputs has a column of variances for each. */
static size_t spread_column(struct reading *reading, const struct columns *columns, size_t output)
{
    if (columns->sd != NO_COLUMN || columns->variance != NO_COLUMN)
        return columns->sd != NO_COLUMN ? columns->sd : columns->variance;
    reading->scratch.length = 0;
    buffer_printf(&reading->scratch, "variance.%s", reading->table->outputs[output]);
    return column_named(reading, reading->scratch.data);
}

static bool read_spread(struct reading *reading, struct spot spot, bool is_sd, double n,
                        double *variance)
{
    double size;
    if (!read_number(reading, spot, is_sd ? TABLE_MAX_VALUE : TABLE_MAX_VALUE * TABLE_MAX_VALUE,
                     &size))
        return false;
    if (isnan(n) && size > 0)
        return refuse_at(reading, spot, "a summary's n must be a whole number from 1");
    if (isnan(n) || n == 1)
        return true;
    *variance = is_sd ? size * size : size;
    return size >= 0 ||
           refuse_at(reading, spot, "a summary of several values needs a %s of 0 or more",
                     is_sd ? "standard deviation" : "variance");
}

static bool read_summary(struct reading *reading, const struct columns *columns,
                         const size_t *spreads, size_t index)
{
    struct table *table = reading->table;
    struct table_row *row = &table->rows[index];
    struct spot count = {row->sheet_row, columns->n};
    double n;
    if (!read_number(reading, count, MOST_VALUES, &n))
        return false;
    if (n < 1 || n > floor(n))
        return refuse_at(reading, count, "a summary's n must be a whole number from 1");
    row->n = isnan(n) ? 1 : (int64_t)n;
    if (row->n > 1 && table->output_count > 1 && !table->variances)
        table->variances = allocate(table->row_count * table->output_count, sizeof(double));
    if (row->n == 1 && table->output_count > 1) /* there may be no room for variances */
        return true;
    for (size_t i = 0; i < table->output_count; i++) {
        struct spot spread = {row->sheet_row, spreads[i]};
        if (isnan(table_values(table, index)[i]))
            table_variances(table, index)[i] = NAN;
        else if (!read_spread(reading, spread, columns->sd != NO_COLUMN, n,
                              &table_variances(table, index)[i]))
            return false;
    }
    return true;
}

static bool has_one_row_a_design(const struct reading *reading)
{
    for (size_t i = 0; i < reading->spelling_count; i++)
        if (reading->spellings[i].row_count > 1)
            return false;
    return reading->spelling_count > 1 && reading->table->row_count > 0;
}

static size_t column_hinting_at(struct reading *reading, const struct columns *columns,
                                enum name_hint hint)
{
    for (size_t i = 0; reading->header_row != NO_ROW && i < columns->others.count; i++)
        if (name_hints_at(text_at(reading, reading->header_row, columns->others.columns[i]), hint))
            return columns->others.columns[i];
    return NO_COLUMN;
}

/* The first column that could count values: whole numbers above 1. */
static size_t column_of_counts(struct reading *reading, const struct columns *columns)
{
    const struct table *table = reading->table;
    size_t rows = table->row_count < SAMPLE_ROWS ? table->row_count : SAMPLE_ROWS;
    for (size_t i = 0; i < columns->others.count; i++) {
        size_t counts = 0;
        for (size_t row = 0; row < rows; row++) {
            double n = peek_number(reading, table->rows[row].sheet_row, columns->others.columns[i]);
            counts += n > 1 && n == floor(n);
        }
        if (counts == rows)
            return columns->others.columns[i];
    }
    return NO_COLUMN;
}

/* As in "A,1,30" and "A,0,70": each design has each whole value once, and designs share them. */
static bool lists_each_value_once(const struct table *table)
{
    if (!table->row_count || table->row_count > SAMPLE_ROWS)
        return false;
    size_t shared = 0;
    for (const struct table_row *row = table->rows; row < table->rows + table->row_count; row++) {
        bool is_shared = false;
        for (const struct table_row *other = table->rows; other < table->rows + table->row_count;
             other++) {
            if (other != row && other->value == row->value && other->design == row->design)
                return false;
            is_shared = is_shared || (other != row && other->value == row->value);
        }
        shared += is_shared && row->value == floor(row->value);
    }
    return 2 * shared > table->row_count;
}

static void warn_of_frequencies(struct reading *reading, const struct columns *columns)
{
    size_t n = column_hinting_at(reading, columns, HINT_COUNT);
    if (n != NO_COLUMN && lists_each_value_once(reading->table))
        notes_add(
            &reading->table->account.warnings,
            "each row counts as one value, and the column %s is ignored; if it says how often "
            "each value came, give a row for each result, or each design's n, mean and sd",
            column_phrase(reading, n).text);
}

/* A simulator may well report the n, mean and sd of each replication's customers. Such rows are
 * single results, so only a table with one row for each design is taken for summaries unasked. */
static void look_for_summaries(struct reading *reading, struct columns *columns)
{
    bool is_one_each = has_one_row_a_design(reading);
    bool holds_means =
        reading->header_row != NO_ROW &&
        name_hints_at(text_at(reading, reading->header_row, columns->value), HINT_MEAN);
    if (!is_one_each && !holds_means) {
        warn_of_frequencies(reading, columns);
        return;
    }
    size_t n = column_hinting_at(reading, columns, HINT_COUNT),
           sd = column_hinting_at(reading, columns, HINT_SD);
    if (is_one_each && holds_means && n != NO_COLUMN && sd != NO_COLUMN) {
        columns->n = n;
        columns->sd = sd;
        return;
    }
    if (is_one_each && n == NO_COLUMN)
        n = column_of_counts(reading, columns);
    if (n != NO_COLUMN)
        notes_add(
            &reading->table->account.warnings,
            "each row counts as one value, and the column %s is ignored; if each row is the mean "
            "of that many, name the option n_column and the option sd_column",
            column_phrase(reading, n).text);
}

bool read_summaries(struct reading *reading, struct columns *columns)
{
    struct table *table = reading->table;
    if (columns->n == NO_COLUMN && !reading->options->n_column && table->output_count == 1 &&
        columns->subject == NO_COLUMN)
        look_for_summaries(reading, columns);
    if (columns->n == NO_COLUMN)
        return true;
    size_t spreads[TABLE_MAX_OUTPUTS] = {0};
    for (size_t i = 0; i < table->output_count; i++)
        spreads[i] = spread_column(reading, columns, i);
    for (size_t i = 0; i < table->row_count; i++)
        if (!read_summary(reading, columns, spreads, i))
            return false;
    return true;
}
