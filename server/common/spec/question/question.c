#include "common/spec/question/question.h"

#include "common/spec/settings.h"

size_t question_find_output(const struct settings *settings, const char *name)
{
    for (size_t i = 0; i < settings->outputs.count; i++)
        if (!strcmp(settings->outputs.items[i].name, name))
            return i;
    return OCBA_NONE;
}

bool question_needs_output(const struct settings *settings, size_t output)
{
    for (size_t i = 0; i < settings->constraints.count; i++)
        if (settings->constraints.items[i].output == output)
            return true;
    return output == settings->objective.output;
}

size_t question_main_output(const struct settings *settings)
{
    size_t objective = settings->objective.output;
    if (objective != OCBA_NONE)
        return objective;
    return settings->constraints.count ? settings->constraints.items[0].output : 0;
}

bool question_names_outputs(const struct settings *settings)
{
    const struct output *first = &settings->outputs.items[0];
    return settings->outputs.count > 1 || strcmp(first->name, "value") != 0;
}

bool question_has_binary_objective(const struct settings *settings)
{
    size_t objective = settings->objective.output;
    return objective != OCBA_NONE && settings->outputs.items[objective].type == OCBA_BINARY;
}

bool question_is_plain(const struct settings *settings)
{
    return !settings->constraints.count && settings->top == 1 && !settings->common_seeds &&
           !question_has_binary_objective(settings);
}

/* With a param for an objective, the goal says nothing of outputs. A constraint then does: the
 * first that is relative to a design, or else the first of all. */
struct control_comparison question_control_comparison(const struct settings *settings)
{
    if (settings->objective.output != OCBA_NONE)
        return (struct control_comparison){settings->objective.output, settings->goal};
    const struct constraint *chosen = &settings->constraints.items[0];
    for (size_t i = 1; i < settings->constraints.count && !chosen->versus[0]; i++)
        if (settings->constraints.items[i].versus[0])
            chosen = &settings->constraints.items[i];
    return (struct control_comparison){chosen->output,
                                       chosen->side == OCBA_AT_LEAST ? OCBA_MAX : OCBA_MIN};
}
