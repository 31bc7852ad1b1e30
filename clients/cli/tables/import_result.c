/* Prints an import's account, its designs and its counts. */
#include "cli/tables/import_result.h"

#include "cli/tables/messages.h"
#include "cli/terminal/columns.h"
#include "cli/terminal/format.h"
#include "cli/terminal/text.h"
#include "common/base/memory.h"

#include <string.h>

enum { DESIGNS_SHOWN = 20, OUTPUTS_SHOWN = 6 };

/* The names of the first few outputs, if there are several. */
static size_t list_outputs(const json_t *design, const char *names[OUTPUTS_SHOWN])
{
    size_t count = 0;
    const char *name;
    json_t *figures;
    json_object_foreach (json_object_get(design, "outputs"), name, figures)
        if (count < OUTPUTS_SHOWN)
            names[count++] = name;
    return count;
}

static void add_mean(struct columns *table, const json_t *figures)
{
    columns_cell(table, "%s", format_number(field_number(figures, "mean"), 0).text);
}

static void print_designs(const json_t *designs)
{
    size_t count = json_array_size(designs);
    if (!count)
        return;
    const char *outputs[OUTPUTS_SHOWN];
    size_t output_count = list_outputs(json_array_get(designs, 0), outputs);
    struct columns table = {0};
    columns_heading(&table, "design", ALIGN_LEFT);
    columns_heading(&table, "values", ALIGN_RIGHT);
    if (!output_count)
        columns_heading(&table, "mean", ALIGN_RIGHT);
    for (size_t j = 0; j < output_count; j++)
        columns_heading(&table, outputs[j], ALIGN_RIGHT);
    for (size_t i = 0; i < count && i < DESIGNS_SHOWN; i++) {
        const json_t *design = json_array_get(designs, i);
        columns_cell(&table, "%s", field_text(design, "name"));
        columns_cell(&table, "%s", format_count(field_integer(design, "n")).text);
        if (!output_count)
            add_mean(&table, design);
        for (size_t j = 0; j < output_count; j++)
            add_mean(&table, json_object_get(json_object_get(design, "outputs"), outputs[j]));
    }
    columns_print(&table);
    if (count > DESIGNS_SHOWN)
        say("(the first %d designs of the file)", DESIGNS_SHOWN);
}

static void print_counts(const json_t *result, bool is_dry_run)
{
    static const struct {
        const char *field, *words;
    } others[] = {
        {"duplicates", "already stored"}, {"missing", "missing"}, {"filtered", "filtered out"}};
    struct buffer line = {0};
    long long accepted = field_integer(result, "accepted");
    buffer_printf(&line, "%s %s value%s", is_dry_run ? "Dry run: would import" : "Imported",
                  format_count(accepted).text, accepted == 1 ? "" : "s");
    for (size_t i = 0; i < COUNT_OF(others); i++)
        if (field_integer(result, others[i].field))
            buffer_printf(&line, "; %s %s",
                          format_count(field_integer(result, others[i].field)).text,
                          others[i].words);
    say("%s.", line.data);
    buffer_free(&line);
    if (accepted && !is_dry_run && !strcmp(field_text(result, "finish_reason"), "budget"))
        say("The study is finished, with %s values for a budget of %s; `ocba update --budget` "
            "lets it go on.",
            format_count(field_integer(result, "observed")).text,
            format_count(field_integer(result, "budget")).text);
}

void print_import_result(const struct arguments *arguments, const json_t *result)
{
    const json_t *account = json_object_get(result, "reading");
    if (flag_given(arguments, "json")) {
        print_json(result);
    } else {
        print_account(stdout, account);
        putchar('\n');
        print_designs(json_object_get(result, "designs"));
        print_counts(result, flag_given(arguments, "dry-run"));
    }
    print_account_warnings(account);
}
