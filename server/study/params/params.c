/* Splits stored params at their commas and colons. */
#include "study/params/params.h"

#include "common/base/memory.h"
#include "store/designs.h"

#include <jansson.h>
#include <math.h>
#include <stdlib.h>

/* From an opening quote to the closing one. */
static const char *end_of_text(const char *at)
{
    for (at++; *at && *at != '"'; at++)
        if (*at == '\\' && at[1])
            at++;
    return at;
}

/* Up to the colon, comma or brace that follows a name or a value. */
static struct json_span take_span(const char *start)
{
    const char *at = start;
    for (int depth = 0; *at; at++) {
        if (depth == 0 && (*at == ':' || *at == ',' || *at == '}'))
            break;
        if (*at == '{' || *at == '[')
            depth++;
        else if (*at == '}' || *at == ']')
            depth--;
        else if (*at == '"')
            at = end_of_text(at);
        if (!*at)
            break;
    }
    return (struct json_span){start, (size_t)(at - start)};
}

bool params_next(const char **cursor, struct param *param)
{
    const char *at = *cursor;
    if (!at || (*at != '{' && *at != ',') || at[1] != '"')
        return false;
    param->name = take_span(at + 1);
    at = param->name.start + param->name.length;
    if (*at != ':')
        return false;
    param->value = take_span(at + 1);
    *cursor = param->value.start + param->value.length;
    return true;
}

struct json_span params_find(const char *params, struct json_span name)
{
    struct param param;
    while (params_next(&params, &param))
        if (json_span_equal(param.name, name))
            return param.value;
    return json_span_of("");
}

struct json_span json_span_of(const char *json)
{
    return (struct json_span){json, strlen(json)};
}

bool json_span_equal(struct json_span a, struct json_span b)
{
    return a.length == b.length && memcmp(a.start, b.start, a.length) == 0;
}

double json_span_number(struct json_span span)
{
    if (!span.length || (*span.start != '-' && (*span.start < '0' || *span.start > '9')))
        return NAN;
    return strtod(span.start, NULL);
}

void json_span_write_plain(struct buffer *out, struct json_span span)
{
    if (span.length < 2 || *span.start != '"') {
        buffer_add(out, span.start, span.length);
    } else if (!memchr(span.start, '\\', span.length)) {
        buffer_add(out, span.start + 1, span.length - 2);
    } else {
        json_t *text = json_loadb(span.start, span.length, JSON_DECODE_ANY, NULL);
        buffer_text(out, text ? json_string_value(text) : "");
        json_decref(text);
    }
}

size_t param_names_place(const struct param_names *names, struct json_span name)
{
    size_t place = 0;
    while (place < names->count && !json_span_equal(json_span_of(names->names[place]), name))
        place++;
    return place;
}

static bool note_names(void *context, size_t design, const char *params)
{
    (void)design;
    struct param_names *found = context;
    struct param param;
    while (params_next(&params, &param)) {
        if (param_names_place(found, param.name) < found->count)
            continue;
        if (found->count == MOST_PARAM_NAMES) {
            found->has_more = true;
            return false;
        }
        found->names[found->count++] = must(strndup(param.name.start, param.name.length));
    }
    return true;
}

struct param_names *param_names_find(struct store *store, int64_t study)
{
    struct param_names *found = allocate(1, sizeof *found);
    store_each_params(store, study, note_names, found);
    return found;
}

void param_names_free(struct param_names *names)
{
    for (size_t i = 0; names && i < names->count; i++)
        free(names->names[i]);
    free(names);
}
