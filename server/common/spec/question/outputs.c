/* The settings `outputs` and `objective`. */
#include "common/base/emit.h"
#include "common/base/intern.h"
#include "common/spec/question/forms.h"

#include <math.h>
#include <stdio.h>
#include <strings.h>

static const char *const type_names[] = {"number", "binary", NULL};

/* A name heads a column and follows a flag, where such characters would be lost or misread. */
static bool is_usable_name(const char *name)
{
    for (const char *at = name; *at; at++)
        if ((unsigned char)*at < ' ' || strchr("=<>", *at))
            return false;
    return name[0] != ' ' && name[strlen(name) - 1] != ' ';
}

static bool check_range(struct problem *problem, const struct place *at,
                        const struct output *output)
{
    const char *given = isnan(output->low) ? "high" : "low";
    bool has_range = !isnan(output->low) || !isnan(output->high);
    if (has_range && output->type == OCBA_BINARY)
        return problem_in_field(problem, INVALID, FIELD(at, given),
                                "does not go with a binary output, which is 0 or 1.");
    if (output->low >= output->high)
        return problem_in_field(problem, INVALID, FIELD(at, "high"), "must be above low.");
    return true;
}

static bool read_output(struct problem *problem, json_t *json, const struct place *at,
                        struct output *output)
{
    const char *name = "", *unit = "";
    struct field name_field = {"name", AS_TEXT, &name, REQUIRED, 0, MAX_OUTPUT_NAME};
    memset(output, 0, sizeof *output);
    output->low = output->high = NAN;
    bool read = json_is_object(json)
                    ? fields_read(problem, json, at,
                                  FIELDS(name_field,
                                         {"type", AS_CHOICE, &output->type, .choices = type_names},
                                         {"unit", AS_TEXT, &unit, OPTIONAL, 0, MAX_UNIT},
                                         {"low", AS_NUMBER, &output->low, OPTIONAL, ANY_VALUE},
                                         {"high", AS_NUMBER, &output->high, OPTIONAL, ANY_VALUE}))
                    : field_read(problem, json, at, name_field);
    if (!read)
        return false;
    if (!is_usable_name(name))
        return problem_in_field(problem, INVALID, at,
                                "must have a name without =, <, > or a control character, and with "
                                "no space at either end.");
    snprintf(output->name, sizeof output->name, "%s", name);
    snprintf(output->unit, sizeof output->unit, "%s", unit);
    return check_range(problem, at, output);
}

static bool read_outputs(struct problem *problem, json_t *json, const struct place *at,
                         struct settings *settings)
{
    struct output items[OCBA_MAX_OUTPUTS];
    size_t count = json_array_size(json);
    if (!count || count > OCBA_MAX_OUTPUTS)
        return problem_in_field(problem, INVALID, at, "must be a list of 1 to %d names or objects.",
                                OCBA_MAX_OUTPUTS);
    for (size_t i = 0; i < count; i++) {
        if (!read_output(problem, json_array_get(json, i), ITEM(at, i), &items[i]))
            return false;
        /* Whatever the case, since that is how a spreadsheet's headings are matched. */
        for (size_t earlier = 0; earlier < i; earlier++)
            if (!strcasecmp(items[earlier].name, items[i].name))
                return problem_in_field(problem, INVALID, ITEM(at, i),
                                        "repeats the name \"%s\". Each output needs its own.",
                                        items[earlier].name);
    }
    settings->outputs = (struct outputs){count, intern(items, count * sizeof *items)};
    /* These refer to outputs by place, so they go with the old ones. They are read next. */
    memset(&settings->objective, 0, sizeof settings->objective);
    settings->constraints = (struct constraints){0};
    return true;
}

static void write_outputs(struct buffer *out, const char *key, const struct settings *settings)
{
    emit_list(out, key);
    for (size_t i = 0; i < settings->outputs.count; i++) {
        const struct output *output = &settings->outputs.items[i];
        emit_object(out, NULL);
        emit_text(out, "name", output->name);
        emit_text(out, "type", type_names[output->type]);
        if (output->unit[0])
            emit_text(out, "unit", output->unit);
        if (!isnan(output->low))
            emit_number(out, "low", output->low);
        if (!isnan(output->high))
            emit_number(out, "high", output->high);
        emit_object_end(out);
    }
    emit_list_end(out);
}

const struct setting_form OUTPUTS_FORM = {read_outputs, write_outputs};

bool refuse_unknown_output(struct problem *problem, enum problem_code code, const struct place *at,
                           const struct settings *settings, const char *name)
{
    problem_set(problem, code, at, "The study has no output \"%.80s\". Its outputs are: ", name);
    for (size_t i = 0; i < settings->outputs.count; i++)
        buffer_printf(&problem->detail, "%s%s", i ? ", " : "", settings->outputs.items[i].name);
    buffer_char(&problem->detail, '.');
    return false;
}

bool output_name_read(struct problem *problem, json_t *json, const struct place *at,
                      const struct settings *settings, size_t *output)
{
    const char *name = "";
    if (!field_read(problem, json, at,
                    (struct field){.type = AS_TEXT, .out = &name, .max = MAX_NAME}))
        return false;
    *output = question_find_output(settings, name);
    return *output != OCBA_NONE || refuse_unknown_output(problem, INVALID, at, settings, name);
}

static bool read_objective(struct problem *problem, json_t *json, const struct place *at,
                           struct settings *settings)
{
    struct objective *objective = &settings->objective;
    const char *param = "";
    if (!json_is_object(json))
        return output_name_read(problem, json, at, settings, &objective->output);
    if (!fields_read(problem, json, at,
                     FIELDS({"param", AS_TEXT, &param, REQUIRED, 0, MAX_OUTPUT_NAME})))
        return false;
    objective->output = OCBA_NONE;
    snprintf(objective->param, sizeof objective->param, "%s", param);
    return true;
}

static void write_objective(struct buffer *out, const char *key, const struct settings *settings)
{
    if (settings->objective.output != OCBA_NONE) {
        emit_text(out, key, settings->outputs.items[settings->objective.output].name);
        return;
    }
    emit_object(out, key);
    emit_text(out, "param", settings->objective.param);
    emit_object_end(out);
}

const struct setting_form OBJECTIVE_FORM = {read_objective, write_objective};
