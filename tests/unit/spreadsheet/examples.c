#include "unit/spreadsheet/examples.h"

#include "common/base/memory.h"
#include "unit/support/suite.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_LISTED = 64 };

struct study {
    const char *designs[MOST_LISTED], *params[MOST_LISTED];
    struct table_output outputs[MOST_LISTED];
};

static void add_output(struct table_options *options, struct study *study, char *name)
{
    study->outputs[options->output_count++] =
        (struct table_output){name, .binary = strchr(name, '!'), .needed = !strchr(name, '?')};
    name[strcspn(name, "!?")] = '\0';
    options->outputs = study->outputs;
}

static void set_option(struct table_options *options, struct study *study, const char *name,
                       char *value)
{
    if (!strcmp(name, "known")) {
        for (options->known_designs = study->designs; value;)
            study->designs[options->known_count++] = strsep(&value, "|");
    } else if (!strcmp(name, "params")) {
        options->known_params = study->params;
        for (size_t i = 0; value; i++)
            study->params[i] = strsep(&value, "|");
    } else if (!strcmp(name, "outputs")) {
        while (value)
            add_output(options, study, strsep(&value, "|"));
    } else if (!strcmp(name, "trial")) {
        options->subjects_are_enrolled = true;
    } else if (!strcmp(name, "paired")) {
        options->pairs_replications = true;
    } else {
        ck_assert_msg(table_set_option(options, name, value), "no option %s", name);
    }
}

/* `ocba import --create` makes a study of a file's designs, and the daemon then reads the file for
 * that study. It must see the values that the dry run showed. */
static void check_second_reading(const char *file, size_t length, struct table_options options,
                                 const struct table *first)
{
    if (options.known_designs || first->design_count < 2 || !first->row_count)
        return;
    options.known_designs = (const char *const *)first->designs;
    options.known_count = first->design_count;
    struct table second;
    struct table_error error;
    ck_assert_msg(table_read(file, length, &options, &second, &error), "%.60s: %.300s", file,
                  error.text);
    struct buffer rows = {0}, rows_again = {0};
    buffer_text(&rows, "");
    buffer_text(&rows_again, "");
    describe_rows(&rows, first);
    describe_rows(&rows_again, &second);
    ck_assert_msg(strcmp(rows.data, rows_again.data) == 0, "%.60s: then %.300s", file,
                  rows_again.data);
    buffer_free(&rows);
    buffer_free(&rows_again);
    table_free(&second);
}

char *result_of(const char *file, size_t length, const char *given, describer *describe)
{
    char *copy = copy_text(given), *rest = copy;
    struct table_options options = {0};
    struct study study = {0};
    while (rest && *rest) {
        char *value = strsep(&rest, "&"), *name = strsep(&value, "=");
        set_option(&options, &study, name, value);
    }
    struct table table;
    struct table_error error;
    struct buffer out = {0};
    if (table_read(file, length, &options, &table, &error)) {
        describe(&out, &table);
        check_second_reading(file, length, options, &table);
        table_free(&table);
    } else {
        buffer_printf(&out, "%s: %s", error.too_large ? "too large" : "refused", error.text);
    }
    free(copy);
    return buffer_take(&out);
}

void describe_rows(struct buffer *out, const struct table *table)
{
    for (size_t i = 0; i < table->row_count; i++) {
        const struct table_row *row = &table->rows[i];
        buffer_text(out, row->design == TABLE_NO_DESIGN ? "" : table->designs[row->design]);
        for (size_t output = 0; output < table->output_count; output++)
            buffer_printf(out, "%c%.15g", output ? ',' : ':', table_values(table, i)[output]);
        if (row->n != 1)
            buffer_printf(out, "*%lld~%g", (long long)row->n, row->variance);
        if (row->subject)
            buffer_printf(out, "@%s", row->subject);
        if (row->key)
            buffer_printf(out, "#%s", row->key);
        buffer_char(out, '|');
    }
    if (table->missing)
        buffer_printf(out, "missing %zu", table->missing);
    if (table->filtered)
        buffer_printf(out, "filtered %zu", table->filtered);
}

void describe_designs(struct buffer *out, const struct table *table)
{
    struct design_mean *means = table_means(table, 0);
    for (size_t i = 0; i < table->design_count; i++)
        buffer_printf(out, "%s %lld %.4g|", table->designs[i], (long long)means[i].n,
                      means[i].mean);
    for (size_t i = 0; i < table->account.warnings.count; i++)
        buffer_printf(out, "warning: %s", table->account.warnings.texts[i]);
    free(means);
}

void check_example(const struct example *example, describer *describe)
{
    char *result = result_of(example->file, strlen(example->file), example->options, describe);
    bool is_start =
        strstr(example->expected, "refused: ") || strstr(example->expected, "warning: ");
    size_t length = strlen(example->expected) + !is_start;
    ck_assert_msg(strncmp(result, example->expected, length) == 0, "%.60s\nexpected %s\ngot %.900s",
                  example->file, example->expected, result);
    free(result);
}
