/* JSON as text for people. jansson would print 0.1 as 0.10000000000000001. */
#include "cli/terminal/progress.h"
#include "cli/terminal/text.h"
#include "common/base/emit.h"

void text_of_json(struct buffer *out, const json_t *value)
{
    /* Apart, because emit would put a comma after what `out` holds. */
    struct buffer json = {0};
    emit_json_as_given(&json, NULL, value);
    buffer_add(out, json.data, json.length);
    buffer_free(&json);
}

void text_of_value(struct buffer *out, const json_t *value)
{
    if (json_is_string(value))
        buffer_text(out, json_string_value(value));
    else
        text_of_json(out, value);
}

/* Of the JSON string that starts here, with its quotes. */
static size_t string_length(const char *json)
{
    size_t length = 1;
    while (json[length] != '"')
        length += json[length] == '\\' ? 2 : 1;
    return length + 1;
}

/* Spreads JSON that has no white space over lines. */
static void add_indented(struct buffer *out, const char *json)
{
    int indent = 0;
    for (size_t length; *json; json += length) {
        bool empty = !strncmp(json, "{}", 2) || !strncmp(json, "[]", 2);
        bool opens = !empty && strchr("{[", *json);
        length = *json == '"' ? string_length(json) : empty ? 2 : 1;
        if (strchr("}]", *json)) {
            indent -= 2;
            buffer_printf(out, "\n%*s", indent, "");
        }
        buffer_add(out, json, length);
        if (opens)
            indent += 2;
        if (opens || *json == ',')
            buffer_printf(out, "\n%*s", indent, "");
        else if (*json == ':')
            buffer_char(out, ' ');
    }
}

void print_json(const json_t *value)
{
    struct buffer compact = {0}, indented = {0};
    emit_json_as_given(&compact, NULL, value);
    add_indented(&indented, compact.data);
    progress_clear();
    puts(indented.data);
    buffer_free(&compact);
    buffer_free(&indented);
}
