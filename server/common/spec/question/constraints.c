/* The settings `constraints` and `control`. The designs that they name are looked for once the
 * designs have been read: see design_list_fits. */
#include "common/base/emit.h"
#include "common/base/intern.h"
#include "common/spec/conflicts.h"
#include "common/spec/question/forms.h"

#include <math.h>
#include <stdio.h>

static const char *side_name(ocba_side side)
{
    return side == OCBA_AT_LEAST ? "min" : "max";
}

/* A bound that the output's range settles in advance is a slip, such as 80 for a share of 0.8. */
static bool bound_is_in_range(struct problem *problem, const struct place *at,
                              const struct output *output, const struct constraint *constraint)
{
    bool binary = output->type == OCBA_BINARY;
    double low = binary ? 0 : output->low, high = binary ? 1 : output->high;
    if (constraint->versus[0]) {
        high -= low;
        low = -high;
    }
    const struct place *bound = FIELD(at, side_name(constraint->side));
    if (binary && (constraint->bound <= low || constraint->bound >= high))
        return problem_in_field(problem, INVALID, bound,
                                "must lie strictly between %g and 1, since the mean of the binary "
                                "output \"%s\" is a chance. For 30%%, give 0.3.",
                                low, output->name);
    if (constraint->bound < low || constraint->bound > high)
        return problem_in_field(problem, INVALID, bound,
                                "lies outside what the low and high of \"%s\" allow.",
                                output->name);
    return true;
}

static bool read_constraint(struct problem *problem, json_t *json, const struct place *at,
                            const struct settings *settings, struct constraint *constraint)
{
    json_t *output = NULL;
    const char *versus = "";
    double min = NAN, max = NAN, close_at = NAN;
    if (!fields_read(
            problem, json, at,
            FIELDS({"output", AS_JSON, &output, REQUIRED},
                   {"min", AS_NUMBER, &min, OPTIONAL, ANY_VALUE},
                   {"max", AS_NUMBER, &max, OPTIONAL, ANY_VALUE},
                   {"tolerance", AS_NUMBER, &constraint->tolerance, OPTIONAL, 0, OCBA_MAX_VALUE},
                   {"close_at", AS_NUMBER, &close_at, OPTIONAL, ANY_VALUE},
                   {"versus", AS_TEXT, &versus, OPTIONAL, 0, MAX_NAME})) ||
        !output_name_read(problem, output, FIELD(at, "output"), settings, &constraint->output))
        return false;
    bool has_min = !isnan(min), has_max = !isnan(max);
    if (has_min == has_max)
        return problem_in_field(problem, INVALID, at,
                                "must have either min or max. For both, give two constraints.");
    if (!isnan(close_at) && settings->kind != KIND_TRIAL)
        return refuse_outside_trials(problem, FIELD(at, "close_at"));
    if (close_at < 0.5 || close_at >= 1)
        return problem_in_field(problem, INVALID, FIELD(at, "close_at"),
                                "must be at least 0.5 and under 1, such as 0.95. It is the chance "
                                "of breaking the bound at which a design is closed.");
    constraint->close_at = isnan(close_at) ? 0 : close_at;
    constraint->side = has_min ? OCBA_AT_LEAST : OCBA_AT_MOST;
    constraint->bound = has_min ? min : max;
    snprintf(constraint->versus, sizeof constraint->versus, "%s", versus);
    return bound_is_in_range(problem, at, &settings->outputs.items[constraint->output], constraint);
}

/* Whether no mean could meet both. */
static bool contradict(const struct constraint *a, const struct constraint *b)
{
    if (a->output != b->output || a->side == b->side || strcmp(a->versus, b->versus) != 0)
        return false;
    return a->side == OCBA_AT_LEAST ? a->bound > b->bound : b->bound > a->bound;
}

static bool read_constraints(struct problem *problem, json_t *json, const struct place *at,
                             struct settings *settings)
{
    struct constraint items[OCBA_MAX_CONSTRAINTS];
    memset(items, 0, sizeof items);
    size_t count = json_array_size(json);
    if (!json_is_array(json) || count > OCBA_MAX_CONSTRAINTS)
        return problem_in_field(problem, INVALID, at, "must be a list of at most %d objects.",
                                OCBA_MAX_CONSTRAINTS);
    for (size_t i = 0; i < count; i++) {
        if (!read_constraint(problem, json_array_get(json, i), ITEM(at, i), settings, &items[i]))
            return false;
        for (size_t earlier = 0; earlier < i; earlier++)
            if (contradict(&items[earlier], &items[i]))
                return problem_in_field(problem, INVALID, ITEM(at, i),
                                        "contradicts constraints[%zu]: no mean can meet both.",
                                        earlier);
    }
    if (count)
        settings->constraints = (struct constraints){count, intern(items, count * sizeof *items)};
    return true;
}

static void write_constraints(struct buffer *out, const char *key, const struct settings *settings)
{
    emit_list(out, key);
    for (size_t i = 0; i < settings->constraints.count; i++) {
        const struct constraint *constraint = &settings->constraints.items[i];
        emit_object(out, NULL);
        emit_text(out, "output", settings->outputs.items[constraint->output].name);
        emit_number(out, side_name(constraint->side), constraint->bound);
        emit_number(out, "tolerance", constraint->tolerance);
        if (constraint->versus[0])
            emit_text(out, "versus", constraint->versus);
        if (constraint->close_at > 0)
            emit_number(out, "close_at", constraint->close_at);
        emit_object_end(out);
    }
    emit_list_end(out);
}

const struct setting_form CONSTRAINTS_FORM = {read_constraints, write_constraints};

static bool read_control(struct problem *problem, json_t *json, const struct place *at,
                         struct settings *settings)
{
    const char *name = "";
    if (!field_read(problem, json, at,
                    (struct field){.type = AS_TEXT, .out = &name, .max = MAX_NAME}))
        return false;
    snprintf(settings->control, sizeof settings->control, "%s", name);
    return true;
}

static void write_control(struct buffer *out, const char *key, const struct settings *settings)
{
    emit_text(out, key, settings->control[0] ? settings->control : NULL);
}

const struct setting_form CONTROL_FORM = {read_control, write_control};
