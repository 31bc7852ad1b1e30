#include "common/spreadsheet/layout/long/columns.h"

#include "common/spreadsheet/layout/header.h"
#include "common/spreadsheet/layout/long/header_row.h"
#include "common/spreadsheet/layout/outputs.h"
#include "common/spreadsheet/reading/phrases.h"
#include "common/spreadsheet/text/names.h"

/* ---- Finding them ---- */

static bool holds_values(const struct reading *reading, size_t column)
{
    for (size_t i = 0; i < reading->table->output_count; i++)
        if (reading->output_columns[i] == column)
            return true;
    return false;
}

static bool holds_keys(const struct columns *columns, size_t column)
{
    for (size_t i = 0; i < columns->key_count; i++)
        if (columns->keys[i] == column)
            return true;
    return false;
}

static bool holds_summaries(const struct columns *columns, size_t column)
{
    return column == columns->n || column == columns->variance || column == columns->sd;
}

/* The option if it is given, where empty text means none. Else the column of the usual name, unless
 * it has been given another use. */
static bool choose_optional(struct reading *reading, const char *option, const char *usual,
                            size_t *column)
{
    if (option)
        return choose_column(reading, option, *option ? "check the name" : NULL, column);
    if (!choose_column(reading, usual, NULL, column))
        return false;
    if (holds_values(reading, *column) || holds_designs(reading, *column))
        *column = NO_COLUMN;
    return true;
}

static bool choose_designs_and_subjects(struct reading *reading, struct columns *columns)
{
    const struct table_options *options = reading->options;
    const char *usual = reading->header_row == NO_ROW ? "1" : "design";
    bool has_designs =
        options->design_column[0] || (reading->header_row != NO_ROW && has_column(reading, usual));
    if (has_designs && !choose_design_columns(reading, usual))
        return false;
    if (!choose_optional(reading, options->subject_column, "subject", &columns->subject))
        return false;
    /* A trial knows the design of each of its subjects. */
    bool subjects_will_do = columns->subject != NO_COLUMN && options->subjects_are_enrolled;
    if (!has_designs && !subjects_will_do && !choose_design_columns(reading, usual))
        return false;
    for (size_t i = 0; i < reading->table->part_count; i++)
        if (holds_values(reading, reading->part_columns[i]))
            return table_refuse(reading->error, 0, 0,
                                "the column %s cannot hold both designs and values",
                                column_phrase(reading, reading->part_columns[i]).text);
    return true;
}

static bool choose_keys(struct reading *reading, struct columns *columns)
{
    const char *option = reading->options->key_column;
    if (is_set(option))
        return choose_columns(reading, option, "check the name", columns->keys, &columns->key_count,
                              TABLE_MAX_PARTS);
    if (!choose_optional(reading, option, "key", &columns->keys[0]))
        return false;
    columns->key_count = columns->keys[0] != NO_COLUMN;
    /* In tidyr's "key,value" the key names the output, which `where` then chooses. */
    for (size_t i = 0; i < columns->filters.count && !reading->table->exported; i++)
        if (columns->filters.each[i].column == columns->keys[0] &&
            !columns->filters.each[i].negated)
            columns->key_count = 0;
    return columns->key_count || reading->choices.repeats == REPEATS_MUST_AGREE ||
           table_refuse(reading->error, 0, 0,
                        "the option repeated_keys needs the option key_column");
}

/* Whether the headers are those of our own summaries. A lone "n" is the user's own. */
static bool has_usual_summaries(struct reading *reading, const struct columns *columns)
{
    if (!has_column(reading, "n") || !has_column(reading, "variance"))
        return false;
    const char *value = header_of(reading, columns->value);
    return reading->table->exported || names_match(value, "value") || names_match(value, "mean");
}

/* Summaries need a count and one kind of spread. Below, a usual name of "" finds no column. */
static bool choose_summary_columns(struct reading *reading, struct columns *columns)
{
    const struct table_options *options = reading->options;
    bool is_export = reading->table->exported;
    if (reading->table->output_count > 1) { /* each has a column variance.NAME */
        columns->variance = columns->sd = NO_COLUMN;
        return choose_optional(reading, options->n_column, is_export ? "n" : "", &columns->n);
    }
    bool is_told = options->n_column || options->sd_column || options->variance_column;
    bool is_usual = !is_told && has_usual_summaries(reading, columns);
    bool wants_variance = is_usual || (is_set(options->n_column) && !is_set(options->sd_column));
    if (!choose_optional(reading, options->n_column, is_usual || is_told ? "n" : "", &columns->n) ||
        !choose_optional(reading, options->variance_column, wants_variance ? "variance" : "",
                         &columns->variance))
        return false;
    bool has_variance = columns->variance != NO_COLUMN;
    bool wants_sd = is_set(options->n_column) && !has_variance;
    if (!choose_optional(reading, options->sd_column, wants_sd ? "sd" : "", &columns->sd))
        return false;
    if (is_export && !has_variance && !is_told) /* one output is read, of the export's several */
        return choose_optional(reading, NULL, "n", &columns->n);
    bool has_sd = columns->sd != NO_COLUMN;
    if (columns->n != NO_COLUMN && has_variance != has_sd)
        return true;
    columns->n = columns->variance = columns->sd = NO_COLUMN;
    return !names_summary_columns(options) ||
           table_refuse(reading->error, 0, 0,
                        "summaries need the option n_column and one of the option sd_column and "
                        "the option variance_column");
}

static void note_other_columns(struct reading *reading, struct columns *columns)
{
    size_t top = top_of(reading);
    size_t width = reading->sheet.rows[top].written;
    for (size_t column = 0; column < width; column++) {
        bool is_result = holds_values(reading, column) || holds_designs(reading, column) ||
                         holds_summaries(columns, column);
        if (is_result || holds_keys(columns, column) || column == columns->subject)
            columns->last_used = column;
        if (!is_result && columns->others.count < MOST_LABEL_COLUMNS)
            columns->others.columns[columns->others.count++] = column;
    }
    for (size_t i = 0; i < columns->filters.count; i++) {
        struct filter *filter = &columns->filters.each[i];
        filter->is_on_ids =
            filter->column == columns->subject || holds_keys(columns, filter->column);
    }
}

bool find_columns(struct reading *reading, struct columns *columns)
{
    const struct table_options *options = reading->options;
    *columns = (struct columns){0};
    find_long_header(reading);
    bool lists_subjects = has_column(reading, "enrolled_at") && has_column(reading, "due_at");
    reading->table->exported =
        lists_subjects || (has_column(reading, "key") && has_column(reading, "observed_at"));
    if (!choose_output_columns(reading))
        return false;
    columns->value = reading->output_columns[reading->judged_output];
    if (!choose_designs_and_subjects(reading, columns) ||
        !filters_read(reading, &columns->filters) || !choose_keys(reading, columns) ||
        !choose_summary_columns(reading, columns) ||
        !choose_optional(reading, NULL, "void", &columns->voided) ||
        !choose_optional(reading, NULL, lists_subjects ? "state" : "", &columns->state))
        return false;
    bool wants_replications = options->pairs_replications || reading->table->exported;
    if (!choose_optional(reading, options->replication_column,
                         wants_replications ? "replication" : "", &columns->replication))
        return false;
    note_other_columns(reading, columns);
    return true;
}

/* ---- The account ---- */

static void tell_role(struct reading *reading, const char *role, size_t column)
{
    if (column != NO_COLUMN)
        buffer_printf(&reading->table->account.values, "; %s in %s", role,
                      column_phrase(reading, column).text);
}

static void tell_values(struct reading *reading, const struct columns *columns)
{
    const struct table *table = reading->table;
    struct buffer *out = &reading->table->account.values;
    for (size_t i = 0; i < table->output_count; i++) {
        size_t column = reading->output_columns[i];
        if (table->output_count > 1)
            buffer_printf(out, "%s%s %s ", i ? ", " : "", EXCERPT(table->outputs[i]),
                          column == NO_COLUMN ? "in no" : "in");
        buffer_text(out, "column");
        if (column != NO_COLUMN)
            buffer_printf(out, " %s", column_phrase(reading, column).text);
    }
    if (!table->exported) {
        tell_role(reading, "each is a mean, of as many values as", columns->n);
        tell_role(reading, "their variance", columns->variance);
        tell_role(reading, "their standard deviation", columns->sd);
    }
    tell_role(reading, "subjects", columns->subject);
    for (size_t i = 0; i < columns->key_count; i++)
        tell_role(reading, i ? "and" : "keys", columns->keys[i]);
    tell_role(reading, "replications", columns->replication);
}

static bool is_filtered_by(const struct columns *columns, size_t column)
{
    for (size_t i = 0; i < columns->filters.count; i++)
        if (columns->filters.each[i].column == column)
            return true;
    return false;
}

void tell_columns(struct reading *reading, const struct columns *columns)
{
    struct account *account = &reading->table->account;
    if (!reading->table->part_count)
        buffer_text(&account->designs, "those that the subjects were assigned");
    tell_values(reading, columns);
    if (reading->table->exported) {
        notes_add(&account->left_out, "the export's other columns");
        return;
    }
    struct short_list unused = {0};
    size_t top = top_of(reading);
    for (size_t column = 0; column < sheet_width(&reading->sheet, top); column++)
        if (!holds_values(reading, column) && !holds_designs(reading, column) &&
            !holds_keys(columns, column) && !holds_summaries(columns, column) &&
            !is_filtered_by(columns, column) && column != columns->subject &&
            column != columns->replication && column != columns->voided && column != columns->state)
            short_list_add(&unused, column_phrase(reading, column).text);
    tell_of_unused_columns(reading, &unused);
}
