/* Reading and writing the setting `futility`. */
#include "common/trial/futility.h"

#include "common/base/emit.h"
#include "common/spec/conflicts.h"

static bool read_futility(struct problem *problem, json_t *json, const struct place *at,
                          struct settings *settings)
{
    struct futility *futility = &settings->futility;
    if (settings->kind != KIND_TRIAL)
        return refuse_outside_trials(problem, at);
    if (!fields_read(
            problem, json, at,
            FIELDS({"margin", AS_NUMBER, &futility->margin, OPTIONAL, ANY_VALUE},
                   {"probability", AS_NUMBER, &futility->probability, REQUIRED, ANY_VALUE})))
        return false;
    if (!*settings->control)
        return problem_in_field(
            problem, INVALID, at,
            "needs a control to compare with. Name one when the trial is created.");
    if (futility->probability <= 0 || futility->probability >= 1)
        return problem_in_field(problem, INVALID, FIELD(at, "probability"),
                                "must lie strictly between 0 and 1, such as 0.1.");
    if (futility->margin < 0)
        return problem_in_field(problem, INVALID, FIELD(at, "margin"),
                                "must be at least 0. It is by how much a design should be better, "
                                "whichever way that is.");
    const struct output *output =
        &settings->outputs.items[question_control_comparison(settings).output];
    if (output->type == OCBA_BINARY && futility->margin >= 1)
        return problem_in_field(problem, INVALID, FIELD(at, "margin"),
                                "must be under 1, since \"%s\" is binary. For 10 points, give 0.1.",
                                output->name);
    return true;
}

static void write_futility(struct buffer *out, const char *key, const struct settings *settings)
{
    if (settings->futility.probability == 0) {
        emit_null(out, key);
        return;
    }
    emit_object(out, key);
    emit_number(out, "margin", settings->futility.margin);
    emit_number(out, "probability", settings->futility.probability);
    emit_object_end(out);
}

const struct setting_form FUTILITY_FORM = {read_futility, write_futility};
