#include "common/input/fields.h"

#include "common/base/names.h"

#include <math.h>
#include <string.h>

static const char *kind_of(const json_t *value)
{
    return json_is_string(value)    ? "text"
           : json_is_number(value)  ? "a number"
           : json_is_array(value)   ? "a list"
           : json_is_object(value)  ? "an object"
           : json_is_boolean(value) ? "true or false"
                                    : "null";
}

static bool refuse_type(struct problem *problem, const json_t *value, const struct place *at,
                        const char *wanted)
{
    return problem_in_field(problem, INVALID, at, "must be %s, not %s.", wanted, kind_of(value));
}

bool field_refuse_choice(struct problem *problem, const struct place *at,
                         const char *const *choices)
{
    struct buffer list = {0};
    for (size_t i = 0; choices[i]; i++) {
        bool is_last = !choices[i + 1];
        if (i > 0)
            buffer_text(&list, is_last ? " or " : ", ");
        buffer_printf(&list, "\"%s\"", choices[i]);
    }
    problem_in_field(problem, INVALID, at, "must be %s.", list.data);
    buffer_free(&list);
    return false;
}

static bool read_text(struct problem *problem, json_t *value, const struct place *at,
                      struct field field)
{
    const char *text = json_string_value(value);
    if (!text)
        return refuse_type(problem, value, at, "text in quotes");
    if (strspn(text, " \t\r\n") == strlen(text))
        return problem_in_field(problem, INVALID, at, "must not be blank.");
    if ((double)json_string_length(value) > field.max)
        return problem_in_field(problem, INVALID, at, "must be at most %.0f bytes long.",
                                field.max);
    *(const char **)field.out = text;
    return true;
}

static bool read_number(struct problem *problem, json_t *value, const struct place *at,
                        struct field field)
{
    if (!json_is_number(value))
        return refuse_type(problem, value, at, "a number");
    double number = json_number_value(value);
    bool in_range = number >= field.min && number <= field.max;
    if (field.type == AS_INTEGER && !(in_range && number == floor(number)))
        return problem_in_field(problem, INVALID, at, "must be a whole number from %.0f to %.0f.",
                                field.min, field.max);
    if (!in_range)
        return problem_in_field(problem, INVALID, at, "must be from %.12g to %.12g.", field.min,
                                field.max);
    if (field.type == AS_INTEGER)
        *(int64_t *)field.out = (int64_t)number;
    else
        *(double *)field.out = number;
    return true;
}

bool field_read(struct problem *problem, json_t *value, const struct place *at, struct field field)
{
    switch (field.type) {
    case AS_TEXT:
        return read_text(problem, value, at, field);
    case AS_INTEGER:
    case AS_NUMBER:
        return read_number(problem, value, at, field);
    case AS_BOOL:
        *(bool *)field.out = json_is_true(value);
        return json_is_boolean(value) || refuse_type(problem, value, at, "true or false");
    case AS_CHOICE:
        *(int *)field.out = name_index(field.choices, json_string_value(value));
        return *(int *)field.out >= 0 || field_refuse_choice(problem, at, field.choices);
    default:
        *(json_t **)field.out = value;
        return true;
    }
}

static bool refuse_unknown(struct problem *problem, const struct place *at,
                           const struct field *fields)
{
    struct buffer known = {0};
    for (const struct field *field = fields; field->name; field++)
        buffer_printf(&known, "%s%s", known.length ? ", " : "", field->name);
    problem_in_field(problem, UNKNOWN_FIELD, at, "is not a field here. The fields are: %s.",
                     known.data);
    buffer_free(&known);
    return false;
}

bool fields_read(struct problem *problem, json_t *object, const struct place *at,
                 const struct field *fields)
{
    if (!json_is_object(object))
        return refuse_type(problem, object, at, "an object");
    for (void *member = json_object_iter(object); member;
         member = json_object_iter_next(object, member)) {
        struct place place = {at, json_object_iter_key(member)};
        const struct field *field = fields;
        while (field->name && strcmp(field->name, place.key) != 0)
            field++;
        if (!field->name)
            return refuse_unknown(problem, &place, fields);
        json_t *value = json_object_iter_value(member);
        if (!json_is_null(value) && !field_read(problem, value, &place, *field))
            return false;
    }
    for (const struct field *field = fields; field->name; field++)
        if (field->need == REQUIRED && !has_field(object, field->name))
            return problem_in_field(problem, MISSING_FIELD, FIELD(at, field->name), "is required.");
    return true;
}

bool field_read_numbers(struct problem *problem, json_t *list, const struct place *at, size_t count,
                        double min, double max, double *out)
{
    if (!json_is_array(list) || json_array_size(list) != count)
        return problem_in_field(problem, INVALID, at, "must be a list of %zu numbers.", count);
    for (size_t i = 0; i < count; i++)
        if (!read_number(problem, json_array_get(list, i), ITEM(at, i),
                         (struct field){.type = AS_NUMBER, .out = &out[i], .min = min, .max = max}))
            return false;
    return true;
}

bool has_field(json_t *object, const char *name)
{
    json_t *value = json_object_get(object, name);
    return value && !json_is_null(value);
}
