/* The JSON and text helpers of api.h. */
#include "api/harness/api.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

const char *format(const char *form, ...)
{
    char *result = NULL;
    va_list arguments;
    va_start(arguments, form);
    if (vasprintf(&result, form, arguments) < 0)
        abort();
    va_end(arguments);
    return result;
}

const char *repeat(const char *part, size_t times)
{
    size_t size = strlen(part);
    char *result = allocate(size * times + 1, 1);
    for (size_t i = 0; i < size * times; i++)
        result[i] = part[i % size];
    return result;
}

const char *dump(const json_t *json)
{
    return json ? json_dumps(json, JSON_ENCODE_ANY) : "no JSON";
}

const char *requote(const char *line)
{
    char *result = copy_text(line);
    for (char *c = result; *c; c++)
        if (*c == '\'')
            *c = '"';
    return result;
}

static bool fits(const json_t *json, json_t *pattern)
{
    if (json_is_number(pattern))
        return json_is_number(json) && json_number_value(json) == json_number_value(pattern);
    if (json_is_array(pattern)) {
        bool all = json_is_array(json) && json_array_size(json) == json_array_size(pattern);
        for (size_t i = 0; all && i < json_array_size(pattern); i++)
            all = fits(json_array_get(json, i), json_array_get(pattern, i));
        return all;
    }
    if (!json_is_object(pattern))
        return json_equal(json, pattern);
    bool all = json_is_object(json);
    for (void *i = json_object_iter(pattern); all && i; i = json_object_iter_next(pattern, i))
        all = fits(json_object_get(json, json_object_iter_key(i)), json_object_iter_value(i));
    return all;
}

bool matches(const json_t *json, const char *pattern)
{
    json_t *parsed = json_loads(requote(pattern), JSON_DECODE_ANY, NULL);
    if (!parsed)
        ck_abort_msg("the pattern is not JSON: %s", pattern);
    return fits(json, parsed);
}

json_t *at(const json_t *json, const char *path)
{
    const json_t *found = json;
    for (const char *step = path; *step;) {
        size_t size = strcspn(step, "/");
        found = json_is_array(found) ? json_array_get(found, strtoul(step, NULL, 10))
                                     : json_object_getn(found, step, size);
        step += size + (step[size] == '/');
    }
    if (!found)
        ck_abort_msg("no %s in %.2000s", path, dump(json));
    return (json_t *)found;
}

static json_t *typed(const json_t *json, const char *path, json_type type)
{
    json_t *found = at(json, path);
    if (json_typeof(found) != type && !(type == JSON_REAL && json_is_integer(found)))
        ck_abort_msg("%s is %.200s in %.2000s", path, dump(found), dump(json));
    return found;
}

double number(const json_t *json, const char *path)
{
    return json_number_value(typed(json, path, JSON_REAL));
}

long integer(const json_t *json, const char *path)
{
    return (long)json_integer_value(typed(json, path, JSON_INTEGER));
}

const char *text(const json_t *json, const char *path)
{
    return json_string_value(typed(json, path, JSON_STRING));
}

size_t length(const json_t *json, const char *path)
{
    return json_array_size(typed(json, path, JSON_ARRAY));
}
