#include "common/spreadsheet/layout/outputs.h"

#include "common/base/memory.h"
#include "common/spreadsheet/layout/header.h"
#include "common/spreadsheet/text/hints.h"
#include "common/spreadsheet/text/names.h"

#include <assert.h>
#include <math.h>
#include <string.h>

static const char ADVICE[] =
    "name the column of values with the option value_column; or set the "
    "option layout to wide if each column is a design, or to rows if each row is";

/* An export puts this before an output that is named as one of its own columns, such as "seed". */
static const char RENAMED[] = "values.";

/* It lasts until the reading's scratch is next used. */
static const char *renamed(struct reading *reading, const char *output)
{
    reading->scratch.length = 0;
    buffer_printf(&reading->scratch, "%s%s", RENAMED, output);
    return reading->scratch.data;
}

static const char *after_equals(const char *text)
{
    const char *equals = strchr(text, '=');
    return equals ? equals + 1 : text;
}

/* A table of summaries has no "value". */
static bool has_means(struct reading *reading, size_t row)
{
    bool has_spread = row_has_name(reading, row, "variance");
    for (size_t i = 0; i < sheet_width(&reading->sheet, row) && !has_spread; i++)
        has_spread = name_hints_at(text_at(reading, row, i), HINT_SD);
    return row_has_name(reading, row, "mean") && (has_spread || reading->options->n_column);
}

bool row_names_values(struct reading *reading, size_t row)
{
    const struct table_options *options = reading->options;
    if (options->value_column[0])
        return row_has_name(reading, row, options->value_column[0]) ||
               row_has_name(reading, row, after_equals(options->value_column[0]));
    for (size_t i = 0; i < options->output_count; i++)
        if (row_has_name(reading, row, options->outputs[i].name) ||
            row_has_name(reading, row, renamed(reading, options->outputs[i].name)))
            return true;
    return row_has_name(reading, row, "value") || row_has_name(reading, row, "observed_at") ||
           (row_has_name(reading, row, "mean") && has_means(reading, row));
}

bool output_is_needed(const struct reading *reading, size_t output)
{
    return reading->table->output_count == 1 || !reading->options->output_count ||
           reading->options->outputs[output].needed;
}

static size_t add_output(struct reading *reading, const char *name, size_t length)
{
    struct table *table = reading->table;
    assert(table->output_count < TABLE_MAX_OUTPUTS);
    table->outputs[table->output_count] = table_own(table, must(strndup(name, length)));
    reading->output_columns[table->output_count] = NO_COLUMN;
    return table->output_count++;
}

static void add_known_outputs(struct reading *reading)
{
    for (size_t i = 0; i < reading->options->output_count; i++)
        add_output(reading, reading->options->outputs[i].name, TABLE_MAX_TEXT);
}

static size_t find_output(const struct table *table, const char *name, size_t length)
{
    char copy[TABLE_MAX_TEXT + 1] = "";
    memcpy(copy, name, length < TABLE_MAX_TEXT ? length : TABLE_MAX_TEXT);
    size_t found = INDEX_NONE;
    for (size_t i = 0; i < table->output_count; i++)
        if (!strcmp(table->outputs[i], copy) ||
            (found == INDEX_NONE && names_match(table->outputs[i], copy)))
            found = i;
    return found;
}

/* `given` is COLUMN or OUTPUT=COLUMN. */
static bool take_value_column(struct reading *reading, const char *given)
{
    struct table *table = reading->table;
    const char *column = has_column(reading, given) ? given : after_equals(given);
    size_t length = column == given ? strlen(given) : (size_t)(column - given - 1);
    size_t output = find_output(table, given, length);
    if (output == INDEX_NONE && !reading->options->output_count)
        output = add_output(reading, given, length);
    else if (output == INDEX_NONE && table->output_count == 1 && column == given)
        output = 0;
    if (output == INDEX_NONE)
        return table_refuse(reading->error, 0, 0,
                            "\"%s\" names no output of the study; write the option value_column as "
                            "OUTPUT=COLUMN, such as %s=%s",
                            EXCERPT(given), EXCERPT(table->outputs[0]), EXCERPT(column));
    if (reading->output_columns[output] != NO_COLUMN)
        return table_refuse(reading->error, 0, 0,
                            "the option value_column is given twice for the output \"%s\"",
                            EXCERPT(table->outputs[output]));
    return choose_column(reading, column, ADVICE, &reading->output_columns[output]);
}

/* In an export of observations the outputs stand between these two columns. Gives their number. */
static size_t find_exported_outputs(struct reading *reading, size_t *first)
{
    size_t design = column_named(reading, "design"), n = column_named(reading, "n");
    bool is_plain = reading->table->exported && n != NO_COLUMN && design < n &&
                    n - design - 1 <= TABLE_MAX_OUTPUTS;
    *first = design + 1;
    return is_plain ? n - design - 1 : 0;
}

static void add_exported_outputs(struct reading *reading)
{
    size_t first, count = find_exported_outputs(reading, &first);
    for (size_t i = 0; i < count; i++) {
        const char *name = text_at(reading, reading->header_row, first + i);
        if (strncmp(name, RENAMED, strlen(RENAMED)) == 0)
            name += strlen(RENAMED);
        reading->output_columns[add_output(reading, name, TABLE_MAX_TEXT)] = first + i;
    }
}

static const char *usual_column(struct reading *reading, size_t output)
{
    const char *name = reading->table->outputs[output];
    if (has_column(reading, renamed(reading, name)))
        return renamed(reading, name);
    size_t first;
    if (reading->table->output_count == 1 && find_exported_outputs(reading, &first) == 1)
        return text_at(reading, reading->header_row, first);
    if (reading->table->output_count > 1 || has_column(reading, name))
        return name;
    if (reading->header_row == NO_ROW)
        return "2";
    if (has_column(reading, "value"))
        return "value";
    return has_means(reading, reading->header_row) ? "mean" : name;
}

/* The first that is needed, since every row has that; or else the first with a column. */
static size_t fullest_output(const struct reading *reading)
{
    for (size_t i = 0; i < reading->table->output_count; i++)
        if (output_is_needed(reading, i))
            return i;
    size_t first = 0;
    while (reading->output_columns[first] == NO_COLUMN)
        first++;
    return first;
}

bool choose_output_columns(struct reading *reading)
{
    const struct table_options *options = reading->options;
    struct table *table = reading->table;
    add_known_outputs(reading);
    for (size_t i = 0; i < TABLE_MAX_REPEATS && options->value_column[i]; i++)
        if (!take_value_column(reading, options->value_column[i]))
            return false;
    if (!table->output_count)
        add_exported_outputs(reading);
    if (!table->output_count)
        add_output(reading, "value", TABLE_MAX_TEXT);
    bool any_has_column = false;
    for (size_t i = 0; i < table->output_count; i++) {
        size_t *column = &reading->output_columns[i];
        const char *advice =
            table->output_count == 1
                ? ADVICE
                : "name that output's column with the option value_column, as OUTPUT=COLUMN";
        bool must_have =
            output_is_needed(reading, i) || (!any_has_column && i + 1 == table->output_count);
        if (*column == NO_COLUMN &&
            !choose_column(reading, usual_column(reading, i), must_have ? advice : NULL, column))
            return false;
        any_has_column = any_has_column || *column != NO_COLUMN;
    }
    reading->judged_output = fullest_output(reading);
    return true;
}

bool choose_only_output(struct reading *reading)
{
    struct table *table = reading->table;
    add_known_outputs(reading);
    if (!table->output_count)
        add_output(reading, "value", TABLE_MAX_TEXT);
    size_t needed = 0;

    for (size_t i = 0; i < table->output_count; i++)
        if (output_is_needed(reading, i)) {
            needed++;
            reading->judged_output = i;
        }
    return needed <= 1 ||
           table_refuse(
               reading->error, 0, 0,
               "a table in this layout holds one output, and the study needs %zu; use a long "
               "table with a column for each, or give `ocba import` a file for each, as "
               "OUTPUT=FILE",
               needed);
}

bool add_only_value(struct reading *reading, struct spot spot, struct table_row row, double value)
{
    double values[TABLE_MAX_OUTPUTS];
    for (size_t i = 0; i < reading->table->output_count; i++)
        values[i] = i == reading->judged_output ? value : NAN;
    return add_row(reading, spot, row, values);
}

void tell_of_only_output(struct reading *reading, const char *replication)
{
    struct table *table = reading->table;
    if (table->output_count > 1)
        buffer_printf(&table->account.values, ", as the output %s",
                      EXCERPT(table->outputs[reading->judged_output]));
    if (reading->options->pairs_replications)
        buffer_printf(&table->account.values, "; each %s is one replication", replication);
}
