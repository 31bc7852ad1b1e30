#include "common/spreadsheet/judge/missing_codes.h"

#include "common/base/memory.h"
#include "common/spreadsheet/judge/evidence.h"
#include "common/spreadsheet/reading/doubt.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* Distances are in ranges of the other values: 1 is as far outside them as they are wide. */
enum { FAR = 3, VERY_FAR = 10, FEWEST_OTHERS = 3, ENOUGH_OTHERS = 5, MOST_EXTREMES = 3 };

struct span {
    size_t n;
    double low, high;
};

struct column {
    struct reading *reading;
    size_t output;
    struct span ordinary;   /* the values that look like no code */
    struct span *of_design; /* the same for each design */
    bool is_whole;
};

static void span_add(struct span *span, double value)
{
    span->low = !span->n || value < span->low ? value : span->low;
    span->high = !span->n || value > span->high ? value : span->high;
    span->n++;
}

static double gap_to(struct span span, double value)
{
    return fmax(span.low - value, value - span.high);
}

/* Whether it is a digit repeated, as 999 is, or falls a little short of nines, as -95 and 9998 do.
 */
static bool has_code_digits(double size, double most_short_of_nines)
{
    for (double ones = 11; ones < 1e11 && 7 * ones <= size; ones = 10 * ones + 1)
        if (size == 7 * ones || size == 8 * ones ||
            (size <= 9 * ones && size >= 9 * ones - most_short_of_nines))
            return true;
    return false;
}

/* The codes that surveys, trial systems and instruments use. */
static bool looks_like_code(double value)
{
    static const double OTHERS[] = {-999.25, -999.9, -99.9,         -9.99,      -99.99,
                                    -999.99, 99.9,   99.99,         999.9,      999.99,
                                    9999.9,  -66,    -666,          -32768,     -32767,
                                    32767,   65535,  -2147483648.0, 2147483647, 4294967295};
    double size = fabs(value);
    if (size < 9.99) /* the smallest of them, and a quick way out for most values */
        return false;
    /* The last range holds NetCDF's 9.97e36 and the largest single-precision number. */
    bool is_float_filler =
        size == 1e20 || size == 1e30 || size == 1e99 || (size > 9.9e36 && size < 3.5e38);
    if (is_float_filler || (size == floor(size) && has_code_digits(size, value < 0 ? 9 : 2)))
        return true;
    for (size_t i = 0; i < COUNT_OF(OTHERS); i++)
        if (value == OTHERS[i])
            return true;
    return false;
}

/* -1 and 9 are codes too, but far more often they are values. */
static bool may_be_small_code(double value)
{
    return value == 9 || (value < 0 && value >= -9 && value == floor(value));
}

static enum verdict judge_code(const struct column *column, struct span own, double value)
{
    struct span all = column->ordinary;
    double range = all.high - all.low, gap = gap_to(all, value);
    if (all.n < FEWEST_OTHERS - 1)
        return VERDICT_NONE;
    bool is_only_negative = value < 0 && all.low >= 0 && all.n >= FEWEST_OTHERS;
    /* A design whose values are all alike may simply be that bad. */
    enum verdict if_far = own.n || value < 0 ? VERDICT_DOUBTFUL : VERDICT_POSSIBLE;
    if (may_be_small_code(value)) {
        bool others_are_binary = column->is_whole && all.low == 0 && all.high == 1;
        if (value == 9 || all.n < FEWEST_OTHERS)
            return others_are_binary && gap > FAR ? VERDICT_POSSIBLE : VERDICT_NONE;
        if (!is_only_negative || !own.n)
            return VERDICT_NONE;
        if (gap > FAR * range && gap > 2)
            return VERDICT_DOUBTFUL;
        return gap > 1 && (gap > range || !column->is_whole) ? VERDICT_POSSIBLE : VERDICT_NONE;
    }
    if (gap > FAR * fmax(range, column->is_whole ? 2 : 0) || (is_only_negative && own.n))
        return if_far;
    if (gap > range && own.n)
        return value < 0 ? VERDICT_DOUBTFUL : VERDICT_POSSIBLE;
    bool is_far_in_design =
        own.n >= FEWEST_OTHERS && gap_to(own, value) > VERY_FAR * fmax(own.high - own.low, 1);
    return is_far_in_design ? VERDICT_POSSIBLE : VERDICT_NONE;
}

static size_t design_of(const struct table *table, size_t row)
{
    size_t design = table->rows[row].design;
    return design == TABLE_NO_DESIGN ? table->design_count : design;
}

/* Gives the number of values that look like codes. */
static size_t survey(struct column *column)
{
    const struct table *table = column->reading->table;
    size_t codes = 0;
    for (size_t i = 0; i < table->row_count; i++) {
        double value = table_values(table, i)[column->output];
        if (isnan(value) || table->rows[i].n > 1)
            continue;
        if (may_be_small_code(value) || looks_like_code(value)) {
            codes++;
            continue;
        }
        span_add(&column->ordinary, value);
        span_add(&column->of_design[design_of(table, i)], value);
        column->is_whole = column->is_whole && value == floor(value);
    }
    return codes;
}

static struct spot spot_of(const struct column *column, size_t index)
{
    const struct reading *reading = column->reading;
    const struct table_row *row = &reading->table->rows[index];
    bool has_own_column = reading->choices.layout == LAYOUT_LONG;
    return (struct spot){row->sheet_row, has_own_column ? reading->output_columns[column->output]
                                                        : row->column - 1};
}

static void warn(const struct column *column, size_t index, struct span others)
{
    struct table *table = column->reading->table;
    notes_add(
        &table->account.warnings,
        "%.15g in line %zu is far from the other values (%.4g to %.4g), and is read as a value; "
        "if it is a slip, correct it, and if it means that the value is missing, name it with "
        "the option missing",
        table_values(table, index)[column->output], table->rows[index].line, others.low,
        others.high);
}

static bool doubt(const struct column *column, size_t index)
{
    struct reading *reading = column->reading;
    double value = table_values(reading->table, index)[column->output];
    struct way is_code = {"missing", "", "if it is one"};
    const struct way is_value = {"missing", "", "if it is a value"};
    struct buffer code = {0};
    buffer_number(&code, value);
    snprintf(is_code.value, sizeof is_code.value, "%s", code.data);
    buffer_free(&code);
    reading->doubt->output = column->output;
    return doubt_at(reading, spot_of(column, index), is_code, is_value,
                    "%s is far from the other values (%.4g to %.4g), and looks like a code for a "
                    "missing value",
                    is_code.value, column->ordinary.low, column->ordinary.high);
}

/* The lowest or highest value, if it and at most two more lie very far from the rest. A zero among
 * large values need not be as far: it is what a blank or a failed run often turns into. */
static void warn_of_extreme(const struct column *column, bool highest)
{
    const struct table *table = column->reading->table;
    double sign = highest ? 1 : -1, extremes[MOST_EXTREMES + 1];
    size_t places[MOST_EXTREMES + 1], found = 0, n = 0;
    /* The most extreme values that differ, in order, with where each first stands. */
    for (size_t i = 0; i < table->row_count; i++) {
        double value = sign * table_values(table, i)[column->output];
        n += !isnan(value);
        size_t rank = found;
        while (rank && value > extremes[rank - 1])
            rank--;
        if (isnan(value) || rank > MOST_EXTREMES || (rank && value == extremes[rank - 1]))
            continue;
        found += found <= MOST_EXTREMES;
        for (size_t later = found - 1; later > rank; later--) {
            extremes[later] = extremes[later - 1];
            places[later] = places[later - 1];
        }
        extremes[rank] = value;
        places[rank] = i;
    }
    double other_end = highest ? column->ordinary.low : -column->ordinary.high;
    for (size_t far = 1; far < found && n >= far + ENOUGH_OTHERS; far++) {
        double range = extremes[far] - other_end, gap = extremes[far - 1] - extremes[far];
        struct span own = column->of_design[design_of(table, places[0])];
        bool design_has_usual_values = sign * (highest ? own.low : own.high) <= extremes[far];
        double least_for_zero = column->is_whole ? FAR : 1;
        double least_distance = extremes[far - 1] == 0 ? least_for_zero : VERY_FAR;
        if (range > 0 && design_has_usual_values && gap > least_distance * range) {
            double near = sign * extremes[far], end = sign * other_end;
            warn(column, places[0], (struct span){.low = fmin(near, end), .high = fmax(near, end)});
            return;
        }
    }
}

static bool check_output(struct column *column)
{
    const struct table *table = column->reading->table;
    size_t codes = survey(column), possible = table->row_count;
    for (size_t i = 0; codes && i < table->row_count; i++) {
        double value = table_values(table, i)[column->output];
        if (table->rows[i].n > 1 || !(may_be_small_code(value) || looks_like_code(value)))
            continue;
        enum verdict verdict = judge_code(column, column->of_design[design_of(table, i)], value);
        if (verdict == VERDICT_DOUBTFUL)
            return doubt(column, i);
        if (verdict == VERDICT_POSSIBLE && possible == table->row_count)
            possible = i;
    }
    if (possible < table->row_count) {
        struct span own = column->of_design[design_of(table, possible)];
        warn(column, possible, own.n ? own : column->ordinary);
    } else if (column->ordinary.n > ENOUGH_OTHERS) {
        warn_of_extreme(column, true);
        warn_of_extreme(column, false);
    }
    return true;
}

static bool has_said_no_more(const struct table_options *options)
{
    for (size_t i = 0; i < TABLE_MAX_REPEATS && options->missing[i]; i++)
        if (!*options->missing[i])
            return true;
    return false;
}

bool check_missing_codes(struct reading *reading)
{
    const struct table *table = reading->table;
    bool good = true;
    if (table->exported || has_said_no_more(reading->options))
        return true;
    for (size_t output = 0; good && output < table->output_count; output++) {
        struct column column = {.reading = reading, .output = output, .is_whole = true};
        column.of_design = allocate(table->design_count + 1, sizeof *column.of_design);
        good = check_output(&column);
        free(column.of_design);
    }
    return good;
}
