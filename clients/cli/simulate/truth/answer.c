/* Judges selections by the true means. */
#include "cli/simulate/truth/answer.h"

#include "common/base/memory.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

/* 0.4 - 0.3 exceeds 0.1, and the same values summed in another order differ. */
static double rounding_of(const struct truth *truth, size_t output, size_t design)
{
    const struct true_output *of = &truth->outputs[output];
    double spread = sqrt(of->variances[design] * (double)truth->designs[design].value_count);
    return 2 * DBL_EPSILON * (fabs(of->means[design]) + spread);
}

struct question {
    const struct truth *truth;
    const struct settings *settings;
    size_t versus[OCBA_MAX_CONSTRAINTS];
};

/* With each bound eased by so many tolerances. One that a bound refers to is never a candidate. */
static bool meets_constraints(const struct question *question, size_t design, double tolerances)
{
    const struct truth *truth = question->truth;
    for (size_t j = 0; j < question->settings->constraints.count; j++) {
        const struct constraint *constraint = &question->settings->constraints.items[j];
        const double *means = truth->outputs[constraint->output].means;
        size_t versus = question->versus[j];
        double mean = means[design], rounding = rounding_of(truth, constraint->output, design);
        if (versus == design)
            return false;
        if (versus != OCBA_NONE) {
            mean -= means[versus];
            rounding += rounding_of(truth, constraint->output, versus);
        }
        double room = (constraint->side == OCBA_AT_LEAST ? 1 : -1) * (mean - constraint->bound);
        if (room + tolerances * constraint->tolerance < -rounding)
            return false;
    }
    return true;
}

/* Keeps the best `room` of the designs offered, best first, and of equal ones the earliest. */
static void offer(const struct true_merit *merits, size_t design, size_t *list, size_t *count,
                  size_t room)
{
    size_t place = *count;
    for (; place > 0 && merits[design].objective > merits[list[place - 1]].objective; place--)
        if (place < room)
            list[place] = list[place - 1];
    if (place < room)
        list[place] = design;
    *count += *count < room;
}

struct true_answer true_answer_of(const struct truth *truth, const struct settings *settings,
                                  const struct design_list *designs)
{
    struct question question = {truth, settings};
    for (size_t j = 0; j < settings->constraints.count; j++)
        question.versus[j] =
            designs_find(designs->items, designs->count, settings->constraints.items[j].versus);
    size_t top = (size_t)settings->top, objective = settings->objective.output;
    struct true_answer answer = {.top = top,
                                 .indifference = settings->indifference,
                                 .merits = allocate(truth->k, sizeof *answer.merits),
                                 .best = allocate(top, sizeof *answer.best),
                                 .owed = allocate(top + 1, sizeof *answer.owed)};
    for (size_t i = 0; i < truth->k; i++) {
        bool known = objective == OCBA_NONE;
        double value =
            known ? designs->items[i].known_objective : truth->outputs[objective].means[i];
        answer.merits[i] = (struct true_merit){
            .objective = settings->goal == OCBA_MAX ? value : -value,
            .rounding = known ? 2 * DBL_EPSILON * fabs(value) : rounding_of(truth, objective, i),
            .allowed = meets_constraints(&question, i, 1),
        };
        if (meets_constraints(&question, i, 0))
            offer(answer.merits, i, answer.best, &answer.best_count, top);
        if (meets_constraints(&question, i, -1))
            offer(answer.merits, i, answer.owed, &answer.owed_count, top + 1);
    }
    for (size_t i = 0; i < truth->k && top == 1; i++)
        answer.right_count += !selection_is_wrong(&answer, &i, 1);
    return answer;
}

void true_answer_free(struct true_answer *answer)
{
    free(answer->merits);
    free(answer->best);
    free(answer->owed);
}

static bool holds(const size_t *list, size_t count, size_t design)
{
    for (size_t i = 0; i < count; i++)
        if (list[i] == design)
            return true;
    return false;
}

bool selection_is_wrong(const struct true_answer *answer, const size_t *selected, size_t count)
{
    /* If any design that is left out makes the selection wrong, the best such does. */
    const struct true_merit *missed = NULL;
    for (size_t i = 0; i < answer->owed_count && !missed; i++)
        if (!holds(selected, count, answer->owed[i]))
            missed = &answer->merits[answer->owed[i]];
    for (size_t place = 0; place < count; place++) {
        const struct true_merit *own = &answer->merits[selected[place]];
        if (!own->allowed ||
            (missed && missed->objective - own->objective >
                           answer->indifference + missed->rounding + own->rounding))
            return true;
    }
    return missed && count < answer->top;
}
