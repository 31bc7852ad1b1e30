/* Sets a selector's question, which decides its kind of question and its model. */
#include "model/paired/replications.h"

static bool constraint_valid(const ocba_selector *selector, const ocba_question *question,
                             const ocba_constraint *constraint)
{
    return constraint->output < question->output_count &&
           (constraint->side == OCBA_AT_LEAST || constraint->side == OCBA_AT_MOST) &&
           fabs(constraint->bound) <= OCBA_MAX_VALUE && constraint->tolerance >= 0 &&
           constraint->tolerance <= OCBA_MAX_VALUE &&
           (constraint->versus == OCBA_NONE || constraint->versus < selector->k);
}

static bool question_valid(const ocba_selector *selector, const ocba_question *question)
{
    if (!question || question->output_count < 1 || question->output_count > OCBA_MAX_OUTPUTS ||
        question->constraint_count > OCBA_MAX_CONSTRAINTS || question->top < 1)
        return false;
    bool has_objective = question->objective == OCBA_NONE
                             ? question->constraint_count > 0
                             : question->objective < question->output_count;
    if (!has_objective || (question->constraint_count > 0 && !question->constraints))
        return false;
    for (size_t output = 0; question->types && output < question->output_count; output++)
        if (question->types[output] != OCBA_NUMBER && question->types[output] != OCBA_BINARY)
            return false;
    for (size_t j = 0; j < question->constraint_count; j++)
        if (!constraint_valid(selector, question, &question->constraints[j]))
            return false;
    return true;
}

/* Whether some claim compares two designs on a binary output. */
static bool compares_binary(const ocba_asked *asked)
{
    for (size_t j = 0; j < asked->constraint_count; j++)
        if (asked->constraints[j].versus != OCBA_NONE &&
            asked->types[asked->constraints[j].output] == OCBA_BINARY)
            return true;
    return asked->objective != OCBA_NONE && asked->types[asked->objective] == OCBA_BINARY;
}

ocba_asked ocba_asked_from(const ocba_question *question)
{
    bool known = question->objective == OCBA_NONE;
    ocba_asked asked = {.output_count = question->output_count,
                        .objective = question->objective,
                        .constraint_count = question->constraint_count,
                        .top = question->top,
                        .common_seeds = question->common_seeds,
                        .counted = known ? question->constraints[0].output : question->objective};
    asked.needed = 1u << asked.counted;
    for (size_t output = 0; question->types && output < question->output_count; output++)
        asked.types[output] = question->types[output];
    for (size_t j = 0; j < question->constraint_count; j++) {
        asked.constraints[j] = question->constraints[j];
        asked.needed |= 1u << question->constraints[j].output;
    }
    if (known || asked.types[asked.counted] == OCBA_BINARY || asked.common_seeds)
        asked.refuses = OCBA_FEATURE_OWN_PRIORS;
    if (asked.common_seeds && compares_binary(&asked)) /* the proof needs normal differences */
        asked.refuses |= OCBA_FEATURE_PROVEN_STOP;
    return asked;
}

ocba_question ocba_get_question(const ocba_selector *selector)
{
    const ocba_asked *asked = &selector->asked;
    return (ocba_question){asked->output_count,     asked->types,       asked->objective,
                           asked->constraint_count, asked->constraints, asked->top,
                           asked->common_seeds};
}

static const ocba_question_kind *kind_for(const ocba_asked *asked)
{
    bool is_papers = asked->constraint_count == 0 && asked->top == 1 && !asked->common_seeds &&
                     asked->types[asked->counted] == OCBA_NUMBER;
    return is_papers ? &ocba_paper_question : &ocba_threat_question;
}

/* Whether the data that were stored for one question are just what the other needs. */
static bool share_data(const ocba_asked *a, const ocba_asked *b)
{
    bool same = a->output_count == b->output_count && a->objective == b->objective &&
                a->counted == b->counted && a->needed == b->needed &&
                a->common_seeds == b->common_seeds;
    for (size_t output = 0; same && output < a->output_count; output++)
        same = a->types[output] == b->types[output];
    return same;
}

static bool has_data(const ocba_selector *selector)
{
    bool found = selector->census.observed > 0;
    for (size_t output = 0; selector->outputs && output < selector->asked.output_count; output++)
        for (size_t i = 0; i < selector->k && !found; i++)
            found = ocba_sums_of(selector, i, output)->stats.n > 0;
    return found;
}

/* Makes the room that the selector's `asked`, which is new, needs. The caller takes it back. */
static bool make_room(ocba_selector *selector, const ocba_question_kind *kind)
{
    if (selector->asked.common_seeds &&
        !ocba_paired_reserve(selector, selector->capacity, selector->asked.top))
        return false;
    return kind->reserve(selector, selector->capacity);
}

ocba_status ocba_set_question(ocba_selector *selector, const ocba_question *question)
{
    if (!question_valid(selector, question))
        return OCBA_INVALID;
    ocba_asked before = selector->asked, asked = ocba_asked_from(question);
    const ocba_question_kind *kind = kind_for(&asked);
    bool keeps_data = share_data(&before, &asked);
    if (!keeps_data && has_data(selector))
        return OCBA_INVALID;
    if (ocba_features_in_use(selector) & (asked.refuses | kind->refuses))
        return OCBA_UNSUPPORTED;
    ocba_refresh_posteriors(selector);

    struct ocba_outputs *outputs = NULL;
    if (kind != &ocba_paper_question || asked.output_count > 1) {
        outputs = ocba_outputs_new(asked.output_count, selector->capacity,
                                   keeps_data ? selector->outputs : NULL, selector->k);
        if (!outputs)
            return OCBA_NO_MEMORY;
    }
    selector->asked = asked;
    bool has_room = make_room(selector, kind);
    if (has_room) {
        if (selector->question != kind)
            selector->question->free(selector);
        selector->question = kind;
        ocba_outputs_free(selector->outputs);
        selector->outputs = outputs;
    } else {
        selector->asked = before;
        ocba_outputs_free(outputs);
    }
    if (selector->asked.common_seeds) {
        selector->model = &ocba_paired_model;
    } else if (selector->paired) {
        ocba_paired_model.free(selector);
        selector->model = before.common_seeds ? &ocba_normal_model : selector->model;
    }
    ocba_recount(selector);
    return has_room ? OCBA_OK : OCBA_NO_MEMORY;
}
