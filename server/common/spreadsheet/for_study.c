#include "common/spreadsheet/for_study.h"

#include "common/base/emit.h"
#include "common/base/memory.h"
#include "common/spec/question/values.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

static_assert(TABLE_MAX_OUTPUTS == OCBA_MAX_OUTPUTS, "a table has room for every output");

void table_options_for_study(struct table_options *options, const struct settings *settings,
                             struct table_output outputs[TABLE_MAX_OUTPUTS])
{
    for (size_t i = 0; i < settings->outputs.count; i++) {
        const struct output *output = &settings->outputs.items[i];
        outputs[i] = (struct table_output){output->name, output->type == OCBA_BINARY,
                                           question_needs_output(settings, i)};
    }
    options->outputs = outputs;
    options->output_count = settings->outputs.count;
    options->pairs_replications = settings->common_seeds;
}

static bool check_output(struct table *table, size_t index, const struct output *output,
                         struct table_error *error)
{
    for (size_t i = 0; i < table->row_count; i++) {
        const struct table_row *row = &table->rows[i];
        double *value = &table_values(table, i)[index];
        struct buffer why = {0};
        if (isnan(*value))
            continue;
        if (!value_suits(output, *value, row->n, &why)) {
            table_explain(error, row->line, table->output_count == 1 ? row->column : 0,
                          "\"%s\" %s; correct it, or if it is a code for a missing value, "
                          "name it with the option missing",
                          output->name, why.data);
            buffer_free(&why);
            return false;
        }
        if (output->type == OCBA_BINARY && row->n > 1)
            binary_summary_complete(row->n, value, &table_variances(table, i)[index]);
    }
    return true;
}

static int by_design_and_replication(const void *a, const void *b)
{
    const struct table_row *left = *(const struct table_row *const *)a;
    const struct table_row *right = *(const struct table_row *const *)b;
    if (left->design != right->design)
        return left->design < right->design ? -1 : 1;
    if (left->replication != right->replication)
        return left->replication < right->replication ? -1 : 1;
    return (left > right) - (left < right);
}

static bool check_each_replication_once(const struct table *table, struct table_error *error)
{
    const struct table_row **rows = allocate(table->row_count, sizeof *rows);
    for (size_t i = 0; i < table->row_count; i++)
        rows[i] = &table->rows[i];
    qsort(rows, table->row_count, sizeof *rows, by_design_and_replication);
    bool good = true;
    for (size_t i = 1; good && i < table->row_count; i++)
        if (rows[i]->design == rows[i - 1]->design &&
            rows[i]->replication == rows[i - 1]->replication)
            good = table_refuse(error, rows[i]->line, rows[i]->column,
                                "the design \"%s\" has this replication in line %zu too; with "
                                "common_seeds each comes once",
                                EXCERPT(table->designs[rows[i]->design]), rows[i - 1]->line);
    free(rows);
    return good;
}

static bool check_pairing(const struct table *table, struct table_error *error)
{
    for (size_t i = 0; i < table->row_count; i++) {
        const struct table_row *row = &table->rows[i];
        if (row->n == 1 && row->replication)
            continue;
        table_explain(error, row->line, row->column, "a study with common_seeds cannot take %s",
                      row->n > 1
                          ? "a summary, because it compares designs replication by replication"
                          : "a value without a replication; name their column with the option "
                            "replication_column");
        error->unsupported = true;
        return false;
    }
    return check_each_replication_once(table, error);
}

bool table_suits_study(struct table *table, const struct settings *settings,
                       struct table_error *error)
{
    assert(table->output_count == settings->outputs.count);
    for (size_t i = 0; i < table->output_count; i++) {
        const struct output *output = &settings->outputs.items[i];
        bool is_bounded =
            output->type == OCBA_BINARY || !isnan(output->low) || !isnan(output->high);
        if (is_bounded && !check_output(table, i, output, error))
            return false;
    }
    return !settings->common_seeds || check_pairing(table, error);
}

static void emit_mean(struct buffer *out, struct design_mean mean)
{
    emit_integer(out, "n", mean.n);
    emit_number(out, "mean", mean.n ? mean.mean : NAN);
}

void table_emit_design(struct buffer *out, const struct settings *settings,
                       struct design_mean *const *means, size_t design)
{
    emit_mean(out, means[question_main_output(settings)][design]);
    if (settings->outputs.count == 1)
        return;
    emit_object(out, "outputs");
    for (size_t i = 0; i < settings->outputs.count; i++) {
        emit_text(out, NULL, settings->outputs.items[i].name); /* a user's text, so not a `key` */
        buffer_text(out, ":{");
        emit_mean(out, means[i][design]);
        emit_object_end(out);
    }
    emit_object_end(out);
}
