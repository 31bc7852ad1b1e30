/* Says what the true answer is, and shows the true figures that make it so. */
#include "cli/simulate/report/question.h"

#include "cli/simulate/report/output.h"
#include "cli/terminal/format.h"
#include "cli/terminal/text.h"
#include "common/base/memory.h"

#include <math.h>

enum { MOST_NAMED = 10 };

/* Whether the answer is the one design with the best mean of one output. */
static bool is_best_mean(const struct settings *settings)
{
    return settings->constraints.count == 0 && settings->top == 1;
}

static void say_selection(const struct scenario *scenario)
{
    const struct truth *truth = &scenario->truth;
    const struct true_answer *answer = &scenario->answer;
    struct buffer words = {0};
    if (answer->best_count == 0)
        buffer_text(&words, "that none meets the constraints");
    for (size_t place = 0; place < answer->best_count && place < MOST_NAMED; place++)
        buffer_printf(&words, "%s'%s'", place ? ", " : "",
                      truth->designs[answer->best[place]].name);
    if (answer->best_count > MOST_NAMED)
        buffer_printf(&words, " and %zu more", answer->best_count - MOST_NAMED);
    say("%s: %s designs. The true answer is %s.", truth->title,
        format_count((long long)truth->k).text, words.data);
    buffer_free(&words);
}

void question_say_answer(const struct scenario *scenario)
{
    const struct settings *settings = &scenario->settings;
    if (is_best_mean(settings))
        output_say_truth(&scenario->truth);
    else
        say_selection(scenario);
    const char *why = settings->indifference > 0 ? "are within the indifference of it" : "tie";
    if (settings->constraints.count > 0)
        why = "meet the constraints to within tolerance, and are as good";
    if (scenario->answer.right_count > 1)
        say("%s designs count as right: they %s.",
            format_count((long long)scenario->answer.right_count).text, why);
}

void question_design_headings(struct columns *table, const struct scenario *scenario)
{
    const struct settings *settings = &scenario->settings;
    if (settings->constraints.count == 0) {
        output_design_headings(table);
        return;
    }
    columns_heading(table, "DESIGN", ALIGN_LEFT);
    if (settings->objective.output == OCBA_NONE)
        columns_heading(table, settings->objective.param, ALIGN_RIGHT);
    for (size_t j = 0; j < settings->outputs.count; j++)
        if (question_needs_output(settings, j))
            columns_heading(table, settings->outputs.items[j].name, ALIGN_RIGHT);
}

void question_design_cells(struct columns *table, const struct scenario *scenario, size_t design)
{
    const struct settings *settings = &scenario->settings;
    const struct truth *truth = &scenario->truth;
    if (settings->constraints.count == 0) {
        output_design_cells(table, truth, design);
        return;
    }
    columns_cell(table, "%s", truth->designs[design].name);
    if (settings->objective.output == OCBA_NONE)
        columns_cell(table, "%g", scenario->designs.items[design].known_objective);
    size_t example = scenario->answer.best_count > 0 ? scenario->answer.best[0] : 0;
    for (size_t j = 0; j < settings->outputs.count; j++) {
        const struct true_output *output = &truth->outputs[j];
        double resolution = sqrt(output->variances[example]) / 100;
        if (question_needs_output(settings, j))
            columns_cell(table, "%s", format_number(output->means[design], resolution).text);
    }
}

static json_t *outputs_json(const struct scenario *scenario, size_t design)
{
    json_t *outputs = must(json_object());
    for (size_t j = 0; j < scenario->truth.output_count; j++) {
        const struct true_output *output = &scenario->truth.outputs[j];
        json_object_set_new(outputs, scenario->settings.outputs.items[j].name,
                            json_pack("{soso}", "mean", number_or_null(output->means[design]),
                                      "variance", number_or_null(output->variances[design])));
    }
    return outputs;
}

void question_add_json(json_t *whole, const struct scenario *scenario)
{
    const struct truth *truth = &scenario->truth;
    json_t *names = must(json_array()), *designs = json_object_get(whole, "designs");
    for (size_t place = 0; place < scenario->answer.best_count; place++)
        json_array_append_new(names,
                              json_string(truth->designs[scenario->answer.best[place]].name));
    json_object_set(whole, "best", json_array_size(names) ? json_array_get(names, 0) : json_null());
    json_object_set_new(whole, "answer", names);
    for (size_t i = 0; question_names_outputs(&scenario->settings) && i < truth->k; i++)
        json_object_set_new(json_array_get(designs, i), "outputs", outputs_json(scenario, i));
}
