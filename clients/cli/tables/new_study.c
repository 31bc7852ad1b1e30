/* Takes a new study's outputs and designs from a table. */
#include "cli/tables/new_study.h"

#include "cli/tables/messages.h"
#include "cli/terminal/text.h"
#include "common/base/emit.h"
#include "common/base/memory.h"
#include "common/spreadsheet/for_study.h"
#include "common/spreadsheet/text/number.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double LARGEST_EXACT = 1e15; /* a double would change a longer serial number */

struct ranked {
    size_t design;
    double rank;
};

static bool read_finite(const char *text, double *number)
{
    return number_read(text, (struct number_style){.required = '.'}, number) == NUMBER_OK &&
           isfinite(*number) && !strchr(text, ',');
}

static int by_rank(const void *a, const void *b)
{
    const struct ranked *left = a, *right = b;
    if (left->rank != right->rank)
        return left->rank < right->rank ? -1 : 1;
    return left->design < right->design ? -1 : left->design > right->design;
}

static struct ranked *order_designs(const struct table *table)
{
    struct ranked *order = allocate(table->design_count, sizeof *order);
    bool numbers = true;
    for (size_t i = 0; i < table->design_count; i++) {
        order[i].design = i;
        numbers = numbers && read_finite(table->designs[i], &order[i].rank);
    }
    if (numbers)
        qsort(order, table->design_count, sizeof *order, by_rank);
    return order;
}

/* A code such as 007 stays text, as does a version such as 3.10. */
static json_t *param_of(const char *text)
{
    double number;
    bool padded = text[0] == '0' && text[1] && text[1] != '.';
    bool has_idle_zero = strchr(text, '.') && text[strlen(text) - 1] == '0' && !strpbrk(text, "eE");
    if (padded || has_idle_zero || !read_finite(text, &number) || fabs(number) >= LARGEST_EXACT)
        return json_string(text);
    return number == floor(number) ? json_integer((json_int_t)number) : json_real(number);
}

static json_t *design_json(const struct table *table, size_t design)
{
    json_t *params = table->params ? json_loads(table->params[design], 0, NULL) : NULL;
    if (!params)
        params = json_object();
    for (size_t i = 0; i < table->part_count; i++) {
        const char *name = table->part_names[i],
                   *part = table->parts[design * table->part_count + i];
        if (name && *name && *part && strcasecmp(name, "design") != 0)
            json_object_set_new(params, name, param_of(part));
    }
    return json_pack("{ssso}", "name", table->designs[design], "params", params);
}

json_t *designs_of_table(const struct table *table)
{
    json_t *designs = json_array();
    struct ranked *order = order_designs(table);
    for (size_t i = 0; i < table->design_count; i++)
        json_array_append_new(designs, design_json(table, order[i].design));
    free(order);
    return designs;
}

static void emit_designs(struct buffer *out, const struct table *table,
                         const struct settings *settings)
{
    struct design_mean *means[TABLE_MAX_OUTPUTS];
    for (size_t i = 0; i < table->output_count; i++)
        means[i] = table_means(table, i);
    struct ranked *order = order_designs(table);
    emit_list(out, "designs");
    for (size_t i = 0; i < table->design_count; i++) {
        emit_object(out, NULL);
        emit_text(out, "name", table->designs[order[i].design]);
        table_emit_design(out, settings, means, order[i].design);
        emit_object_end(out);
    }
    emit_list_end(out);
    free(order);
    for (size_t i = 0; i < table->output_count; i++)
        free(means[i]);
}

json_t *preview_of_table(const struct table *table, const struct settings *settings)
{
    struct buffer out = {0};
    emit_object(&out, NULL);
    emit_integer(&out, "accepted", (int64_t)table->row_count);
    emit_integer(&out, "duplicates", (int64_t)table->repeated);
    emit_raw(&out, "conflicts", "[]");
    emit_integer(&out, "missing", (int64_t)table->missing);
    emit_integer(&out, "filtered", (int64_t)table->filtered);
    emit_bool(&out, "dry_run", true);
    emit_designs(&out, table, settings);
    account_emit(&out, "reading", &table->account);
    emit_object_end(&out);
    json_t *preview = must(json_loads(out.data, 0, NULL));
    buffer_free(&out);
    return preview;
}

/* Reads those of a request's settings that bear on how a file is read. The daemon checks the rest.
 */
static bool read_settings(const json_t *body, struct settings *settings)
{
    static const char *const NAMES[] = {"kind",      "goal",        "outputs",
                                        "objective", "constraints", "common_seeds"};
    json_t *part = json_pack("{sI}", "budget", (json_int_t)MAX_BUDGET);
    for (size_t i = 0; i < COUNT_OF(NAMES); i++)
        if (json_object_get(body, NAMES[i]))
            json_object_set(part, NAMES[i], json_object_get(body, NAMES[i]));
    struct problem problem = {0};
    bool good = settings_read_new(&problem, part, NULL, settings);
    if (!good)
        complain("%s", problem.detail.data);
    problem_free(&problem);
    json_decref(part);
    return good;
}

/* A file names the outputs if it has several, or is an export of one that has a name. */
static bool names_outputs(const struct table *table)
{
    return table->output_count > 1 || (table->exported && strcmp(table->outputs[0], "value") != 0);
}

static bool read_for_settings(const struct table_files *files, const json_t *body,
                              struct settings *settings, struct table *table)
{
    struct table_options options = {0};
    struct table_output outputs[TABLE_MAX_OUTPUTS];
    if (!read_settings(body, settings))
        return false;
    table_options_for_study(&options, settings, outputs);
    return table_files_parse(files, options, table);
}

static bool read_without_outputs(const struct table_files *files, const json_t *body,
                                 struct table *table)
{
    struct table_options options = {.pairs_replications =
                                        json_is_true(json_object_get(body, "common_seeds"))};
    return table_files_parse(files, options, table);
}

/* Where the files name the outputs they are read twice, since the settings then say which outputs a
 * row needs. On failure the table may still need freeing. */
static bool read_table_and_settings(const struct table_files *files, json_t *body,
                                    struct settings *settings, struct table *table)
{
    if (json_object_get(body, "outputs"))
        return read_for_settings(files, body, settings, table);
    if (!read_without_outputs(files, body, table))
        return false;
    if (!names_outputs(table))
        return read_settings(body, settings);
    json_t *names = json_array();
    for (size_t i = 0; i < table->output_count; i++)
        json_array_append_new(names, json_string(table->outputs[i]));
    json_object_set_new(body, "outputs", names);
    table_free(table);
    return read_for_settings(files, body, settings, table);
}

bool read_new_study(const struct table_files *files, json_t *body, struct settings *settings,
                    struct table *table)
{
    *table = (struct table){0};
    struct table_error error;
    bool good = read_table_and_settings(files, body, settings, table);
    if (good && !table_suits_study(table, settings, &error)) {
        complain_of_file(files->each[0].path, error.text);
        good = false;
    }
    if (!good)
        table_free(table);
    return good;
}
