/* Chooses the columns that a study calls for, and fills them. */
#include "cli/status/tables.h"

#include "cli/terminal/columns.h"
#include "cli/terminal/format.h"
#include "cli/terminal/text.h"

#include <math.h>

/* Room for the objective and for every constrained output. */
enum { MOST_OUTPUTS_SHOWN = 17 };

/* ---- Estimates: objects with an `interval` ---- */

static double interval_end(const json_t *estimate, size_t end)
{
    const json_t *value = json_array_get(json_object_get(estimate, "interval"), end);
    return json_is_number(value) ? json_number_value(value) : NAN;
}

/* The design's estimate of the output; with "" the one that the design itself holds. */
static const json_t *estimate_of(const json_t *design, const char *output)
{
    return *output ? json_object_get(json_object_get(design, "outputs"), output) : design;
}

static const json_t *comparison_of(const json_t *design, const char *unused)
{
    (void)unused;
    return json_object_get(design, "versus_control");
}

/* Fine enough to show the narrowest interval, however large the values are. */
static double resolution_of(const json_t *designs,
                            const json_t *(*estimate)(const json_t *, const char *),
                            const char *output)
{
    double narrowest = NAN;
    size_t i;
    json_t *design;
    json_array_foreach (designs, i, design) {
        double width =
            interval_end(estimate(design, output), 1) - interval_end(estimate(design, output), 0);
        narrowest = width > 0 ? fmin(narrowest, width) : narrowest;
    }
    return narrowest / 20;
}

static void add_interval(struct columns *table, const json_t *estimate, double resolution)
{
    if (isnan(interval_end(estimate, 0)))
        columns_cell(table, "-");
    else
        columns_cell(table, "%s to %s", format_number(interval_end(estimate, 0), resolution).text,
                     format_number(interval_end(estimate, 1), resolution).text);
}

/* ---- The table of designs ---- */

struct layout {
    /* The first is the one that a design's own mean and interval are of. */
    struct shown_output {
        const json_t *output;
        double resolution;
    } outputs[MOST_OUTPUTS_SHOWN];
    size_t output_count;
    bool has_constraints, has_p_best, has_target;
};

static bool is_constrained(const json_t *status, const json_t *output)
{
    size_t i;
    json_t *constraint;
    json_array_foreach (json_object_get(status, "constraints"), i, constraint)
        if (!strcmp(field_text(constraint, "output"), field_text(output, "name")))
            return true;
    return false;
}

static bool any_has(const json_t *designs, const char *field)
{
    size_t i;
    json_t *design;
    json_array_foreach (designs, i, design)
        if (!isnan(field_number(design, field)))
            return true;
    return false;
}

static void show_output(struct layout *layout, const json_t *designs, const json_t *output)
{
    const char *name = layout->output_count ? field_text(output, "name") : "";
    if (layout->output_count < MOST_OUTPUTS_SHOWN)
        layout->outputs[layout->output_count++] =
            (struct shown_output){output, resolution_of(designs, estimate_of, name)};
}

/* The objective comes first, then the constrained outputs, then the rest. */
static struct layout layout_of(const json_t *status)
{
    const json_t *designs = json_object_get(status, "designs"),
                 *outputs = json_object_get(status, "outputs");
    struct layout layout = {.has_constraints =
                                json_array_size(json_object_get(status, "constraints")) > 0};
    bool asks_for_the_best = !layout.has_constraints && field_integer(status, "top") <= 1 &&
                             !json_is_true(json_object_get(status, "common_seeds"));
    layout.has_p_best = asks_for_the_best || any_has(designs, "p_best");
    layout.has_target = asks_for_the_best || any_has(designs, "target_share");

    const json_t *first = json_array_get(outputs, 0);
    size_t i;
    json_t *output;
    json_array_foreach (outputs, i, output)
        if (!strcmp(field_text(output, "name"), field_text(status, "objective")))
            first = output;
    show_output(&layout, designs, first);
    json_array_foreach (outputs, i, output)
        if (output != first && is_constrained(status, output))
            show_output(&layout, designs, output);
    json_array_foreach (outputs, i, output)
        if (output != first && !is_constrained(status, output))
            show_output(&layout, designs, output);
    return layout;
}

static void add_output_heading(struct columns *table, const json_t *output, bool alone)
{
    const char *name = field_text(output, "name"), *unit = field_text(output, "unit");
    bool unnamed = alone && (!*name || !strcmp(name, "value"));
    struct buffer heading = {0};
    buffer_text(&heading, unnamed ? "mean" : name);
    if (*unit)
        buffer_printf(&heading, " (%s)", unit);
    columns_heading(table, heading.data, ALIGN_RIGHT);
    buffer_free(&heading);
}

static void add_headings(struct columns *table, const struct layout *layout)
{
    columns_heading(table, "design", ALIGN_LEFT);
    columns_headings(table, ALIGN_RIGHT, "n", "pending", NULL);
    add_output_heading(table, layout->outputs[0].output, layout->output_count == 1);
    columns_heading(table, "95% interval", ALIGN_RIGHT);
    for (size_t i = 1; i < layout->output_count; i++)
        add_output_heading(table, layout->outputs[i].output, false);
    if (layout->has_constraints)
        columns_heading(table, "P(feasible)", ALIGN_RIGHT);
    if (layout->has_p_best)
        columns_heading(table, "P(best)", ALIGN_RIGHT);
    columns_heading(table, "share", ALIGN_RIGHT);
    if (layout->has_target)
        columns_heading(table, "target", ALIGN_RIGHT);
    columns_heading(table, "", ALIGN_LEFT);
}

static bool is_selected(const json_t *status, const json_t *design)
{
    size_t i;
    json_t *name;
    json_array_foreach (json_object_get(status, "selected"), i, name)
        if (json_equal(name, json_object_get(design, "name")))
            return true;
    return false;
}

static void add_note(struct columns *table, const json_t *status, const json_t *design)
{
    const char *state = field_text(design, "state"), *name = field_text(design, "name");
    if (!strcmp(state, "closed"))
        columns_cell(table, "closed: %s", field_text(design, "closed_reason"));
    else if (!strcmp(state, "set_aside"))
        columns_cell(table, "set aside");
    else if (field_integer(status, "top") > 1 && is_selected(status, design))
        columns_cell(table, "selected");
    else if (!strcmp(name, field_text(status, "best")))
        columns_cell(table, "leader");
    else
        columns_cell(table, "%s", strcmp(name, field_text(status, "control")) ? "" : "control");
}

static void add_design(struct columns *table, const struct layout *layout, const json_t *design)
{
    double resolution = layout->outputs[0].resolution;
    columns_cell(table, "%s", field_text(design, "name"));
    columns_cell(table, "%s", format_count(field_integer(design, "n")).text);
    columns_cell(table, "%s", format_count(field_integer(design, "pending")).text);
    columns_cell(table, "%s", format_number(field_number(design, "mean"), resolution).text);
    add_interval(table, design, resolution);
    for (size_t i = 1; i < layout->output_count; i++) {
        const struct shown_output *shown = &layout->outputs[i];
        const json_t *estimate = estimate_of(design, field_text(shown->output, "name"));
        columns_cell(table, "%s",
                     format_number(field_number(estimate, "mean"), shown->resolution).text);
    }
    if (layout->has_constraints)
        columns_cell(table, "%s", format_probability(field_number(design, "p_feasible")).text);
    if (layout->has_p_best)
        columns_cell(table, "%s", format_probability(field_number(design, "p_best")).text);
    columns_cell(table, "%s", format_share(field_number(design, "share")).text);
    if (layout->has_target)
        columns_cell(table, "%s", format_share(field_number(design, "target_share")).text);
}

void print_designs_table(const json_t *status)
{
    struct layout layout = layout_of(status);
    struct columns table = {0};
    add_headings(&table, &layout);
    size_t i;
    json_t *design;
    json_array_foreach (json_object_get(status, "designs"), i, design) {
        add_design(&table, &layout, design);
        add_note(&table, status, design);
    }
    columns_print(&table);
    size_t outputs = json_array_size(json_object_get(status, "outputs"));
    if (outputs > layout.output_count)
        say("These are %zu of %zu outputs; --json gives every one.", layout.output_count, outputs);
}

/* ---- The table of differences from the control ---- */

void print_control_table(const json_t *status)
{
    const json_t *designs = json_object_get(status, "designs");
    double resolution = resolution_of(designs, comparison_of, NULL);
    struct columns table = {0};
    size_t i;
    json_t *design;
    json_array_foreach (designs, i, design) {
        const json_t *comparison = comparison_of(design, NULL);
        if (!json_is_object(comparison))
            continue;
        if (!table.count) {
            putchar('\n');
            say("Against %s, in %s:", field_text(status, "control"),
                field_text(comparison, "output"));
            columns_heading(&table, "design", ALIGN_LEFT);
            columns_headings(&table, ALIGN_RIGHT, "difference", "95% interval", "P(better)", NULL);
        }
        columns_cell(&table, "%s", field_text(design, "name"));
        columns_cell(&table, "%s",
                     format_number(field_number(comparison, "difference"), resolution).text);
        add_interval(&table, comparison, resolution);
        columns_cell(&table, "%s", format_probability(field_number(comparison, "p_better")).text);
    }
    if (table.count)
        columns_print(&table);
}
