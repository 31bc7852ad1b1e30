/* Most things are worded by their shape alone, so that a new field is never left out. */
#include "cli/status/report_wording.h"

#include "cli/terminal/format.h"
#include "cli/terminal/text.h"

#include <string.h>

static void word_value(struct buffer *out, const json_t *value);

/* "budget 90", or "params (dose 30)". */
static void word_field(struct buffer *out, const char *name, const json_t *value)
{
    bool has_parts = json_is_object(value) || json_is_array(value);
    buffer_printf(out, "%s %s", name, has_parts ? "(" : "");
    word_value(out, value);
    buffer_text(out, has_parts ? ")" : "");
}

static void word_object(struct buffer *out, const json_t *object)
{
    const char *name, *separator = "";
    json_t *value;
    json_object_foreach ((json_t *)object, name, value) {
        buffer_text(out, separator);
        word_field(out, name, value);
        separator = ", ";
    }
}

static void word_list(struct buffer *out, const json_t *list,
                      void (*word_item)(struct buffer *, const json_t *))
{
    for (size_t i = 0; i < json_array_size(list); i++) {
        const json_t *item = json_array_get(list, i);
        if (i > 0)
            buffer_text(out, json_is_object(item) ? "; " : ", ");
        word_item(out, item);
    }
}

static void word_value(struct buffer *out, const json_t *value)
{
    if (json_object_size(value))
        word_object(out, value);
    else if (json_array_size(value))
        word_list(out, value, word_value);
    else if (json_is_string(value) || json_is_number(value))
        text_of_value(out, value);
    else if (json_is_boolean(value))
        buffer_text(out, json_is_true(value) ? "yes" : "no");
    else
        buffer_text(out, "none");
}

/* Adds the fields of `rest` in brackets, if it has any, and frees it. */
static void word_rest(struct buffer *out, json_t *rest)
{
    if (json_object_size(rest)) {
        buffer_text(out, " (");
        word_object(out, rest);
        buffer_char(out, ')');
    }
    json_decref(rest);
}

/* "relief", or "rash (type binary)". */
static void word_output(struct buffer *out, const json_t *output)
{
    json_t *rest = json_copy((json_t *)output);
    buffer_text(out, field_text(output, "name"));
    json_object_del(rest, "name");
    if (!strcmp(field_text(output, "type"), "number"))
        json_object_del(rest, "type");
    word_rest(out, rest);
}

/* "rash at most 0.3 (close_at 0.95)", or "relief minus placebo's at least 0.45". */
static void word_constraint(struct buffer *out, const json_t *constraint)
{
    bool is_floor = json_is_number(json_object_get(constraint, "min"));
    const char *versus = field_text(constraint, "versus");
    buffer_text(out, field_text(constraint, "output"));
    if (*versus)
        buffer_printf(out, " minus %s's", versus);
    buffer_text(out, is_floor ? " at least " : " at most ");
    buffer_number(out, field_number(constraint, is_floor ? "min" : "max"));

    json_t *rest = json_copy((json_t *)constraint);
    json_object_del(rest, "output");
    json_object_del(rest, "versus");
    json_object_del(rest, is_floor ? "min" : "max");
    if (field_number(constraint, "tolerance") == 0)
        json_object_del(rest, "tolerance");
    word_rest(out, rest);
}

static void word_strata(struct buffer *out, const json_t *strata)
{
    const char *factor, *separator = "";
    json_t *levels;
    json_object_foreach ((json_t *)strata, factor, levels) {
        buffer_text(out, separator);
        if (json_array_size(levels))
            word_field(out, factor, levels);
        else
            buffer_printf(out, "%s (as enrolled)", factor);
        separator = "; ";
    }
}

void word_setting(struct buffer *out, const char *name, const json_t *value)
{
    if (!strcmp(name, "outputs"))
        word_list(out, value, word_output);
    else if (!strcmp(name, "constraints"))
        word_list(out, value, word_constraint);
    else if (!strcmp(name, "strata") && json_object_size(value))
        word_strata(out, value);
    else
        word_value(out, value);
}

/* An entry has `one` for the main output and, if outputs have names, `several` for them all. */
static void merge_values(json_t *detail, const char *one, const char *several, const char *label)
{
    json_t *values = json_object_get(detail, json_object_get(detail, several) ? several : one);
    if (values)
        json_object_set(detail, label, values);
    json_object_del(detail, one);
    json_object_del(detail, several);
}

static void round_probability(json_t *detail, const char *name)
{
    if (json_is_number(json_object_get(detail, name)))
        json_object_set_new(detail, name,
                            json_string(format_probability(field_number(detail, name)).text));
}

void word_entry_detail(struct buffer *out, const json_t *entry)
{
    json_t *detail = json_copy(json_object_get(entry, "detail"));
    if (!strcmp(field_text(entry, "action"), "stop"))
        json_object_del(detail, "designs"); /* too long for a line */
    merge_values(detail, "old_value", "old_values", "was");
    merge_values(detail, "value", "values", "now");
    round_probability(detail, "pcs");
    round_probability(detail, "probability");
    if (json_object_size(detail))
        word_object(out, detail);
    else
        buffer_char(out, '-');
    json_decref(detail);
}
