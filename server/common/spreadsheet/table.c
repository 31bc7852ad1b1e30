#include "common/spreadsheet/table.h"

#include "common/base/memory.h"
#include "common/spreadsheet/designs/designs.h"
#include "common/spreadsheet/judge/copies.h"
#include "common/spreadsheet/judge/missing_codes.h"
#include "common/spreadsheet/judge/thousands.h"
#include "common/spreadsheet/layout/layouts.h"
#include "common/spreadsheet/layout/prepare.h"
#include "common/spreadsheet/reading/doubt.h"
#include "common/spreadsheet/reading/keys.h"
#include "common/spreadsheet/reading/phrases.h"

#include <math.h>
#include <stdlib.h>

static bool read_layout(struct reading *reading)
{
    switch (reading->choices.layout) {
    case LAYOUT_WIDE:
        return read_wide(reading);
    case LAYOUT_ROWS:
        return read_design_rows(reading);
    default:
        return read_long(reading);
    }
}

/* One reading, under just these options. If it fails on a doubt, `doubt` says which. */
static bool read_once(const char *bytes, size_t length, const struct table_options *options,
                      struct table *table, struct table_error *error, struct doubt *doubt)
{
    *table = (struct table){0};
    *doubt = (struct doubt){0};
    struct reading reading = {.options = options, .table = table, .error = error, .doubt = doubt};
    struct sheet_options format = {options->delimiter, options->encoding, options->sheet,
                                   .drops_marks = true};
    if (!choices_read(options, &reading.choices, error) ||
        !sheet_read(bytes, length, &format, &reading.sheet, error))
        return false;
    reading.style.required = reading.choices.decimal;
    matcher_init(&reading.known, options->known_designs, options->known_count);
    bool good = prepare_sheet(&reading) && read_layout(&reading) && resolve_designs(&reading) &&
                check_missing_codes(&reading) && merge_repeated_rows(&reading);
    if (good) {
        warn_of_thousands(&reading);
        warn_of_copied_values(&reading);
        finish_account(&reading);
    }
    table_own(table, reading.sheet.text);
    reading.sheet.text = NULL;
    reading_free(&reading);
    if (!good)
        table_free(table);
    return good;
}

bool table_read(const char *bytes, size_t length, const struct table_options *options,
                struct table *table, struct table_error *error)
{
    struct doubt doubt;
    if (read_once(bytes, length, options, table, error, &doubt))
        return true;
    if (!doubt.ways[0].option)
        return false;
    /* Show the user both readings, by making them. */
    struct outcome outcomes[2];
    for (size_t i = 0; i < 2; i++) {
        struct table_options settled = *options;
        struct table other;
        struct table_error other_error;
        struct doubt next_doubt;
        table_replace_option(&settled, doubt.ways[i].option, doubt.ways[i].value);
        outcomes[i] = (struct outcome){0};
        if (read_once(bytes, length, &settled, &other, &other_error, &next_doubt)) {
            outcomes[i] = (struct outcome){other.designs, table_means(&other, doubt.output),
                                           other.design_count};
            other.designs = NULL;
            table_free(&other);
        }
    }
    doubt_explain(&doubt, outcomes, error);
    outcome_free(&outcomes[0]);
    outcome_free(&outcomes[1]);
    return false;
}

void table_free(struct table *table)
{
    for (size_t i = 0; table->designs && i < table->design_count; i++)
        free(table->designs[i]);
    for (size_t i = 0; i < table->design_count * table->part_count; i++)
        free(table->parts[i]);
    for (size_t i = 0; i < table->text_count; i++)
        free(table->texts[i]);
    free(table->designs);
    free(table->parts);
    free(table->params);
    free(table->rows);
    free(table->values);
    free(table->variances);
    free(table->texts);
    account_free(&table->account);
    *table = (struct table){0};
}

char *table_own(struct table *table, char *text)
{
    table->texts = grow(table->texts, &table->text_capacity, table->text_count + 1, sizeof text);
    table->texts[table->text_count++] = text;
    return text;
}

struct design_mean *table_means(const struct table *table, size_t output)
{
    struct design_mean *means = allocate(table->design_count, sizeof *means);
    for (size_t i = 0; i < table->row_count; i++) {
        const struct table_row *row = &table->rows[i];
        double value = table_values(table, i)[output];
        if (row->design == TABLE_NO_DESIGN || isnan(value))
            continue;
        struct design_mean *so_far = &means[row->design];
        so_far->n += row->n;
        so_far->mean += (value - so_far->mean) * ((double)row->n / (double)so_far->n);
    }
    return means;
}
