/* A result is the number on the last line, the fields of a JSON object that ends there, or what
 * patterns match. */
#include "cli/work/results/result.h"

#include "cli/args/input.h"
#include "cli/terminal/text.h"
#include "common/base/memory.h"
#include "ocba.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { QUOTED_BYTES = 120 };

/* .NET and others put one at the start of a UTF-8 file. */
static const char *after_byte_order_mark(const char *text)
{
    static const char MARK[] = "\xef\xbb\xbf";
    return strncmp(text, MARK, strlen(MARK)) ? text : text + strlen(MARK);
}

/* One run's text, as it is being read. */
struct reading {
    const char *what;
    const char *start, *last_line, *end;
    json_t *object; /* that ends the text, or NULL */
    json_error_t why_no_object;
    struct buffer *cause;
};

enum finding { FOUND, ABSENT, UNUSABLE };

/* Of the captured text, without white space at its end. */
static const char *end_of(const struct capture *capture)
{
    const char *start = capture->text.data, *end = start + capture->text.length;
    while (end > start && isspace((unsigned char)end[-1]))
        end--;
    return end;
}

static const char *line_start(const char *text, const char *end)
{
    while (end > text && end[-1] != '\n' && end[-1] != '\r')
        end--;
    return end;
}

static void quote(struct buffer *cause, const char *start, const char *end)
{
    size_t length = end - start;
    buffer_char(cause, '"');
    text_repair(cause, start, length < QUOTED_BYTES ? length : QUOTED_BYTES);
    buffer_text(cause, length > QUOTED_BYTES ? "...\"" : "\"");
}

/* A line that is cut at either end could match as another number, so only whole ones are searched.
 */
static void search_lines(const struct capture *text, const char *end, struct matches *matches)
{
    const char *start = text->text.data;
    const char *first_break = text->cut ? memchr(start, '\n', end - start) : NULL;
    if (first_break)
        start = first_break + 1;
    else if (end > start)
        start = after_byte_order_mark(start);
    for (size_t i = 0; i < matches->sources->count; i++) {
        const struct source *source = &matches->sources->items[i];
        pattern_find_last(source->pattern, start, end - start, &matches->groups[i].pattern);
        pattern_find_last(source->whole, start, end - start, &matches->groups[i].whole);
    }
}

void matches_search(const struct capture *text, void *matches)
{
    search_lines(text, line_start(text->text.data, text->text.data + text->text.length), matches);
}

void matches_free(struct matches *matches)
{
    for (size_t i = 0; i < COUNT_OF(matches->groups); i++) {
        free(matches->groups[i].pattern);
        free(matches->groups[i].whole);
    }
    *matches = (struct matches){0};
}

/* The object on the last line, or an indented one that ends there. */
static json_t *last_object(const char *text, const char *end, json_error_t *error)
{
    const char *start = line_start(text, end);
    if (start[strspn(start, " \t")] != '{')
        while (start > text && *start != '{')
            start = line_start(text, start - 1);
    return json_loadb(start, end - start, JSON_DECODE_INT_AS_REAL | JSON_ALLOW_NUL, error);
}

/* "a.b" is the field of that name if there is one, and otherwise b within a. */
static const json_t *find_field(const json_t *object, const char *name)
{
    const json_t *value = json_object_get(object, name);
    const char *dot = strchr(name, '.');
    if (value || !dot)
        return value;
    char *outer = must(strndup(name, dot - name));
    value = find_field(json_object_get(object, outer), dot + 1);
    free(outer);
    return value;
}

static const json_t *field_of(const struct reading *reading, const struct sources *sources,
                              const struct source *source)
{
    if (source->field)
        return find_field(reading->object, source->field);
    return find_field(sources->within ? find_field(reading->object, sources->within)
                                      : reading->object,
                      source->output);
}

static enum finding read_field(const struct reading *reading, const json_t *field, const char *name,
                               double *value)
{
    if (!field || json_is_null(field))
        return ABSENT;
    *value = json_is_true(field) ? 1 : json_number_value(field);
    if (json_is_number(field) || json_is_boolean(field))
        return FOUND;
    buffer_printf(reading->cause, "%s has no number in the field \"%s\": ", reading->what, name);
    quote(reading->cause, reading->last_line, reading->end);
    return UNUSABLE;
}

static enum finding read_group(const struct reading *reading, const struct source *source,
                               const char *group, double *value)
{
    if (!group)
        return ABSENT;
    if (parse_number(group, value))
        return FOUND;
    buffer_printf(reading->cause, "what the pattern '%s' matched is not a finite number: ",
                  source->pattern_as_given);
    quote(reading->cause, group, group + strlen(group));
    return UNUSABLE;
}

static enum finding read_last_line(const struct reading *reading, double *value)
{
    bool has_nul = strlen(reading->last_line) < (size_t)(reading->end - reading->last_line);
    return !has_nul && parse_number(reading->last_line, value) ? FOUND : ABSENT;
}

static enum finding read_output(const struct reading *reading, const struct matches *matches,
                                size_t index, double *value)
{
    const struct sources *sources = matches->sources;
    const struct source *source = &sources->items[index];
    const char *whole = matches->groups[index].whole;
    if (source->pattern_as_given)
        return read_group(reading, source, whole ? whole : matches->groups[index].pattern, value);
    if (source->field || sources->count > 1 || (sources->named && reading->object))
        return read_field(reading, field_of(reading, sources, source),
                          source->field ? source->field : source->output, value);
    return read_last_line(reading, value);
}

/* When no output was found, the first speaks for all. */
static void explain_absence(const struct reading *reading, const struct sources *sources)
{
    const struct source *source = sources->items;
    struct buffer *cause = reading->cause;
    const char *advice = "";
    if (source->pattern_as_given) {
        buffer_printf(cause, "nothing in %s matches the pattern '%s'. It ends: ", reading->what,
                      source->pattern_as_given);
    } else if (reading->object && (source->field || sources->named)) {
        buffer_printf(cause, "%s has no number in the field \"%s\": ", reading->what,
                      source->field ? source->field : source->output);
    } else if (source->field || sources->count > 1) {
        buffer_printf(cause, "%s does not end in a JSON object (%s): ", reading->what,
                      reading->why_no_object.text);
        advice = source->field ? "" : ". For other text, give each output a --pattern";
    } else {
        buffer_printf(cause, "the last line of %s is not a finite number: ", reading->what);
        advice =
            reading->object ? ". For JSON, give --field" : ". To find it elsewhere, give --pattern";
    }
    quote(cause, reading->last_line, reading->end);
    buffer_text(cause, advice);
}

/* Takes over `values`. NULL if it is empty. */
static json_t *as_result(const struct sources *sources, json_t *values)
{
    json_t *result = NULL;
    if (json_object_size(values))
        result = sources->named ? json_pack("{sO}", "values", values) : json_incref(values);
    json_decref(values);
    return result;
}

static json_t *read_outputs(const struct reading *reading, const struct matches *matches)
{
    const struct sources *sources = matches->sources;
    json_t *values = json_object();
    for (size_t i = 0; i < sources->count && !reading->cause->length; i++) {
        double value;
        if (read_output(reading, matches, i, &value) != FOUND)
            continue;
        if (fabs(value) > OCBA_MAX_VALUE)
            buffer_printf(reading->cause, "the result %g is beyond the limit of %g", value,
                          OCBA_MAX_VALUE);
        json_object_set_new(values, sources->items[i].output, json_real(value));
    }
    if (reading->cause->length)
        json_object_clear(values);
    else if (!json_object_size(values))
        explain_absence(reading, sources);
    return as_result(sources, values);
}

json_t *result_read(const struct capture *text, const char *what, struct matches *matches,
                    struct buffer *cause)
{
    struct reading reading = {what, after_byte_order_mark(text->text.data), .end = end_of(text),
                              .cause = cause};
    reading.last_line = line_start(reading.start, reading.end);
    bool by_pattern = matches->sources->items[0].pattern_as_given;
    if (!by_pattern && reading.last_line == reading.start && text->cut) {
        buffer_printf(cause, "the last line of %s is longer than %zu bytes", what, text->limit);
        return NULL;
    }
    if (reading.end == reading.start && !text->cut) {
        buffer_printf(cause, "the command printed nothing to %s", what);
        return NULL;
    }
    search_lines(text, text->text.data + text->text.length, matches);
    reading.object = last_object(reading.start, reading.end, &reading.why_no_object);
    json_t *result = read_outputs(&reading, matches);
    json_decref(reading.object);
    return result;
}

json_t *result_of_timeout(const struct sources *sources)
{
    json_t *values = json_object();
    for (size_t i = 0; i < sources->count; i++)
        if (!isnan(sources->items[i].timeout_value))
            json_object_set_new(values, sources->items[i].output,
                                json_real(sources->items[i].timeout_value));
    return as_result(sources, values);
}

/* The cause comes last because the daemon keeps the end of a long error. */
char *result_error(const struct process *process, const char *cause)
{
    struct buffer error = {0};
    const char *text = process->err.text.data;
    if (process->err.cut)
        buffer_text(&error, "...");
    text_repair(&error, text, end_of(&process->err) - text);
    if (error.length)
        buffer_char(&error, '\n');
    text_repair(&error, cause, strlen(cause));
    return buffer_take(&error);
}
