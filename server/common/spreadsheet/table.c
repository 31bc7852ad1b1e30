#include "common/spreadsheet/table.h"

#include "common/base/memory.h"
#include "common/spreadsheet/reading.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

static bool add_repeat(const char **list, const char *value)
{
    for (size_t i = 0; i < TABLE_MAX_REPEATS; i++)
        if (!list[i]) {
            list[i] = value;
            return true;
        }
    return false;
}

bool table_set_option(struct table_options *options, const char *name, const char *value)
{
    const struct {
        const char *name, **value;
    } singles[] = {
        {"value_column", &options->value_column},
        {"subject_column", &options->subject_column},
        {"key_column", &options->key_column},
        {"layout", &options->layout},
        {"header", &options->header},
        {"delimiter", &options->delimiter},
        {"decimal", &options->decimal},
        {"encoding", &options->encoding},
    };
    if (strcmp(name, "design_column") == 0)
        return add_repeat(options->design_columns, value);
    if (strcmp(name, "where") == 0)
        return add_repeat(options->where, value);
    for (size_t i = 0; i < COUNT_OF(singles); i++)
        if (strcmp(name, singles[i].name) == 0 && !*singles[i].value) {
            *singles[i].value = value;
            return true;
        }
    return false;
}

/* An option with two values, each of which has another spelling too. */
struct choice {
    const char *name, *words[4];
};

/* 0 if the option is not set, else 1 or 2. */
static bool read_choice(const char *value, struct choice choice, int *chosen,
                        struct table_error *error)
{
    *chosen = 0;
    for (int i = 0; value && i < 4; i++)
        if (choice.words[i] && strcasecmp(value, choice.words[i]) == 0)
            *chosen = 1 + i % 2;
    return !value || *chosen ||
           table_refuse(error, 0, 0, "%s must be %s or %s, not \"%s\"", choice.name,
                        choice.words[0], choice.words[1], EXCERPT(value));
}

static bool read_choices(struct reading *reading, bool *wide)
{
    static const struct choice LAYOUT = {"layout", {"long", "wide"}},
                               HEADER = {"header", {"yes", "no", "true", "false"}},
                               DECIMAL = {"decimal", {"point", "comma", ".", ","}};
    int layout, header, decimal;
    if (!read_choice(reading->options->layout, LAYOUT, &layout, reading->error) ||
        !read_choice(reading->options->header, HEADER, &header, reading->error) ||
        !read_choice(reading->options->decimal, DECIMAL, &decimal, reading->error))
        return false;
    *wide = layout == 2;
    reading->header = (enum header_choice[]){HEADER_DETECT, HEADER_YES, HEADER_NO}[header];
    reading->style.required = (char[]){0, '.', ','}[decimal];
    return true;
}

bool table_read(const char *bytes, size_t length, const struct table_options *options,
                struct table *table, struct table_error *error)
{
    *table = (struct table){0};
    struct reading reading = {.options = options, .table = table, .error = error};
    struct sheet_options format = {options->delimiter, options->encoding};
    bool wide;
    if (!read_choices(&reading, &wide) ||
        !sheet_read(bytes, length, &format, &reading.sheet, error))
        return false;
    matcher_init(&reading.known, options->known_designs, options->known_count);
    bool good = wide ? read_wide(&reading) : read_long(&reading);
    table->text = reading.sheet.text;
    reading.sheet.text = NULL;
    sheet_free(&reading.sheet);
    matcher_free(&reading.known);
    index_free(&reading.spellings);
    index_free(&reading.identities);
    index_free(&reading.names);
    buffer_free(&reading.scratch);
    if (!good)
        table_free(table);
    return good;
}

void table_free(struct table *table)
{
    for (size_t i = 0; i < table->design_count; i++)
        free(table->designs[i]);
    for (size_t i = 0; i < table->design_count * table->part_count; i++)
        free(table->parts[i]);
    free(table->designs);
    free(table->parts);
    free(table->rows);
    free(table->text);
    *table = (struct table){0};
}

struct table_count_values *table_count_values(const struct table *table)
{
    struct table_count_values *tallies = allocate(table->design_count, sizeof *tallies);
    for (size_t i = 0; i < table->row_count; i++) {
        const struct table_row *row = &table->rows[i];
        if (row->design == SIZE_MAX)
            continue;
        struct table_count_values *tally = &tallies[row->design];
        tally->n += row->n;
        tally->mean += (row->value - tally->mean) * ((double)row->n / (double)tally->n);
    }
    return tallies;
}
