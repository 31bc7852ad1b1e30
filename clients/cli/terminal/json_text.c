/* jansson prints 0.1 as 0.10000000000000001, so numbers are written here. */
#include "cli/terminal/progress.h"
#include "cli/terminal/text.h"
#include "common/base/memory.h"

#include <stdlib.h>

enum { ONE_LINE = -1 };

static void add_value(struct buffer *out, const json_t *value, int depth);

static void add_break(struct buffer *out, int depth)
{
    if (depth != ONE_LINE)
        buffer_printf(out, "\n%*s", 2 * depth, "");
}

static void add_members(struct buffer *out, const json_t *object, int depth)
{
    const char *name, *comma = "";
    json_t *member;
    json_object_foreach ((json_t *)object, name, member) {
        json_t *key = json_string(name);
        buffer_text(out, comma);
        add_break(out, depth);
        add_value(out, key, depth);
        buffer_text(out, depth == ONE_LINE ? ":" : ": ");
        add_value(out, member, depth);
        json_decref(key);
        comma = ",";
    }
}

static void add_items(struct buffer *out, const json_t *array, int depth)
{
    for (size_t i = 0; i < json_array_size(array); i++) {
        buffer_text(out, i ? "," : "");
        add_break(out, depth);
        add_value(out, json_array_get(array, i), depth);
    }
}

static void add_value(struct buffer *out, const json_t *value, int depth)
{
    if (json_is_real(value)) {
        buffer_number(out, json_real_value(value));
    } else if (json_is_integer(value)) {
        buffer_integer(out, json_integer_value(value));
    } else if (json_object_size(value) || json_array_size(value)) {
        bool object = json_is_object(value);
        buffer_char(out, object ? '{' : '[');
        (object ? add_members : add_items)(out, value, depth == ONE_LINE ? depth : depth + 1);
        add_break(out, depth);
        buffer_char(out, object ? '}' : ']');
    } else {
        char *text = must(json_dumps(value ? value : json_null(), JSON_ENCODE_ANY));
        buffer_text(out, text);
        free(text);
    }
}

void text_of_json(struct buffer *out, const json_t *value)
{
    add_value(out, value, ONE_LINE);
}

void text_of_value(struct buffer *out, const json_t *value)
{
    if (json_is_string(value))
        buffer_text(out, json_string_value(value));
    else
        text_of_json(out, value);
}

void print_json(const json_t *value)
{
    struct buffer text = {0};
    add_value(&text, value, 0);
    progress_clear();
    puts(text.data);
    buffer_free(&text);
}
