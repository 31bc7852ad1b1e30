#include "common/spec/question/values.h"

#include "common/base/emit.h"
#include "common/spec/question/forms.h"

#include <math.h>

/* How far n times a binary output's mean may be from a count of ones, for having been rounded. */
static const double ROUNDING_OF_ONES = 0.1;

static bool binary_value_suits(double value, int64_t n, struct buffer *why)
{
    double ones = value * (double)n;
    if (n == 1 && value != 0 && value != 1)
        buffer_printf(why, "must be 0 or 1, since the output is binary, not %.15g", value);
    else if (value < 0 || value > 1)
        buffer_printf(why, "must be from 0 to 1, since the output is binary, not %.15g", value);
    else if (fabs(ones - round(ones)) > ROUNDING_OF_ONES)
        buffer_printf(why,
                      "must be the share of ones among the %lld values, but %.15g makes %.6g ones",
                      (long long)n, value, ones);
    else
        return true;
    return false;
}

bool value_suits(const struct output *output, double value, int64_t n, struct buffer *why)
{
    if (output->type == OCBA_BINARY)
        return binary_value_suits(value, n, why);
    if (value < output->low)
        buffer_printf(why, "must be at least %.15g, the output's low, not %.15g", output->low,
                      value);
    else if (value > output->high)
        buffer_printf(why, "must be at most %.15g, the output's high, not %.15g", output->high,
                      value);
    else
        return true;
    return false;
}

void binary_summary_complete(int64_t n, double *mean, double *variance)
{
    double count = (double)n, ones = round(*mean * count);
    *mean = ones / count;
    *variance = n > 1 ? ones * (count - ones) / (count * (count - 1)) : NAN;
}

/* A field that has a number for each output. */
struct numbers {
    const struct settings *settings;
    const struct place *at;
    int64_t n; /* how many runs each number stands for */
    bool are_variances;
    double *out;
};

static bool read_number(struct problem *problem, const struct numbers *numbers, size_t index,
                        json_t *json, const struct place *at)
{
    const struct output *output = &numbers->settings->outputs.items[index];
    double *number = &numbers->out[index];
    if (numbers->are_variances)
        return field_read(problem, json, at,
                          (struct field){NULL, AS_NUMBER, number, OPTIONAL, 0, MAX_VARIANCE});
    if (output->type == OCBA_BINARY && json_is_boolean(json))
        *number = json_is_true(json);
    else if (!field_read(problem, json, at,
                         (struct field){NULL, AS_NUMBER, number, OPTIONAL, ANY_VALUE}))
        return false;
    struct buffer why = {0};
    if (value_suits(output, *number, numbers->n, &why))
        return true;
    if (at == numbers->at && question_names_outputs(numbers->settings))
        problem_in_field(problem, INVALID, at, "of \"%s\" %s.", output->name, why.data);
    else
        problem_in_field(problem, INVALID, at, "%s.", why.data);
    buffer_free(&why);
    return false;
}

static bool read_object(struct problem *problem, const struct numbers *numbers, json_t *json)
{
    if (!json_is_object(json))
        return problem_in_field(problem, INVALID, numbers->at,
                                "must be an object with a number for each output, such as "
                                "{\"%s\": 1}.",
                                numbers->settings->outputs.items[0].name);
    const char *name;
    json_t *value;
    json_object_foreach (json, name, value) {
        const struct place at = {numbers->at, name};
        size_t output = question_find_output(numbers->settings, name);
        if (output == OCBA_NONE)
            return refuse_unknown_output(problem, UNKNOWN_FIELD, &at, numbers->settings, name);
        numbers->out[output] = NAN;
        if (!json_is_null(value) && !read_number(problem, numbers, output, value, &at))
            return false;
    }
    return true;
}

static bool has_all_needed(struct problem *problem, const struct numbers *numbers)
{
    const struct settings *settings = numbers->settings;
    for (size_t i = 0; i < settings->outputs.count; i++)
        if (isnan(numbers->out[i]) && question_needs_output(settings, i))
            return problem_in_field(
                problem, MISSING_FIELD, FIELD(numbers->at, settings->outputs.items[i].name),
                "is required, since it is %s.",
                i == settings->objective.output ? "the objective" : "constrained");
    return true;
}

static bool refuse_lone_value(struct problem *problem, const struct settings *settings,
                              const struct place *at)
{
    problem_in_field(problem, INVALID, at,
                     "serves a study of one output. Send values, an object with: ");
    for (size_t i = 0; i < settings->outputs.count; i++)
        buffer_printf(&problem->detail, "%s%s", i ? ", " : "", settings->outputs.items[i].name);
    buffer_char(&problem->detail, '.');
    return false;
}

bool values_read_change(struct problem *problem, const struct settings *settings, json_t *object,
                        const struct place *at, int64_t n, double *values)
{
    json_t *one = json_object_get(object, "value"), *all = json_object_get(object, "values");
    bool has_one = one && !json_is_null(one), has_all = all && !json_is_null(all);
    bool several = settings->outputs.count > 1;
    const struct place field = {at, has_one || (!has_all && !several) ? "value" : "values"};
    const struct numbers numbers = {settings, &field, n, .out = values};
    if (has_one && has_all)
        return problem_in_field(problem, INVALID, &field,
                                "does not go with values. Send one of them.");
    if (has_one && several)
        return refuse_lone_value(problem, settings, &field);
    if (has_one)
        return read_number(problem, &numbers, 0, one, &field);
    if (!has_all)
        return problem_in_field(problem, MISSING_FIELD, &field, "is required.");
    return read_object(problem, &numbers, all) && has_all_needed(problem, &numbers);
}

bool values_read(struct problem *problem, const struct settings *settings, json_t *object,
                 const struct place *at, double *values)
{
    for (size_t i = 0; i < settings->outputs.count; i++)
        values[i] = NAN;
    return values_read_change(problem, settings, object, at, 1, values);
}

/* Leaves them all NaN if the field is absent. */
static bool read_summary_field(struct problem *problem, const struct numbers *numbers,
                               json_t *object)
{
    size_t count = numbers->settings->outputs.count;
    json_t *json = json_object_get(object, numbers->at->key);
    for (size_t i = 0; i < count; i++)
        numbers->out[i] = NAN;
    if (!json || json_is_null(json))
        return true;
    return count == 1 && !json_is_object(json) ? read_number(problem, numbers, 0, json, numbers->at)
                                               : read_object(problem, numbers, json);
}

bool summary_read(struct problem *problem, const struct settings *settings, json_t *object,
                  const struct place *at, int64_t n, double *means, double *variances)
{
    const struct place mean = {at, "mean"}, variance = {at, "variance"};
    const struct numbers of_means = {settings, &mean, n, .out = means};
    const struct numbers of_variances = {settings, &variance, n, true, variances};
    if (!has_field(object, "mean"))
        return problem_in_field(problem, MISSING_FIELD, &mean, "is required in a summary.");
    if (!read_summary_field(problem, &of_means, object) || !has_all_needed(problem, &of_means) ||
        !read_summary_field(problem, &of_variances, object))
        return false;
    for (size_t i = 0; i < settings->outputs.count; i++) {
        const struct output *output = &settings->outputs.items[i];
        const struct place own = {&variance, output->name};
        if (isnan(means[i]) || n == 1)
            variances[i] = NAN;
        else if (output->type == OCBA_BINARY)
            binary_summary_complete(n, &means[i], &variances[i]);
        else if (isnan(variances[i]))
            return problem_in_field(problem, MISSING_FIELD,
                                    settings->outputs.count > 1 ? &own : &variance,
                                    "is required in a summary.");
    }
    return true;
}

void values_write(struct buffer *out, const char *key, const struct settings *settings,
                  const double *values)
{
    emit_object(out, key);
    for (size_t i = 0; i < settings->outputs.count; i++) {
        emit_text(out, NULL, settings->outputs.items[i].name); /* a user's text, so not a `key` */
        buffer_char(out, ':');
        emit_number(out, NULL, values[i]);
    }
    emit_object_end(out);
}

bool values_equal(const double *a, const double *b, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (a[i] != b[i] && !(isnan(a[i]) && isnan(b[i])))
            return false;
    return true;
}
