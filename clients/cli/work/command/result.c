#include "cli/work/command/result.h"

#include "cli/args/input.h"
#include "cli/terminal/text.h"
#include "common/base/memory.h"
#include "ocba.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { QUOTED_BYTES = 120 };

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

static bool read_number(const char *line, const char *end, double *value, struct buffer *cause)
{
    if (strlen(line) >= (size_t)(end - line) && parse_number(line, value))
        return true;
    buffer_text(cause, "the last line of output is not a finite number: ");
    quote(cause, line, end);
    if (end[-1] == '}')
        buffer_text(cause, ". For JSON, give --field");
    return false;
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

static bool read_field(const char *text, const char *end, const char *field, double *value,
                       struct buffer *cause)
{
    json_error_t error;
    json_t *object = last_object(text, end, &error);
    const json_t *number = find_field(object, field);
    bool found = json_is_number(number);
    *value = json_number_value(number);
    if (!object)
        buffer_printf(cause, "the output does not end in a JSON object (%s): ", error.text);
    else if (!found)
        buffer_printf(cause, "the output has no number in the field \"%s\": ", field);
    if (!found)
        quote(cause, line_start(text, end), end);
    json_decref(object);
    return found;
}

static bool read_output(const struct capture *out, const char *field, double *value,
                        struct buffer *cause)
{
    const char *text = out->text.data, *end = end_of(out), *line = line_start(text, end);
    if (line == text && out->cut)
        buffer_printf(cause, "the last line of output is longer than %zu bytes", out->limit);
    else if (line == end)
        buffer_text(cause, "the command printed nothing to standard output");
    else
        return field ? read_field(text, end, field, value, cause)
                     : read_number(line, end, value, cause);
    return false;
}

bool result_read(const struct process *process, const char *field, double *value,
                 struct buffer *cause)
{
    if (process->signal)
        buffer_printf(cause, "the command was killed by signal %d (%s)", process->signal,
                      strsignal(process->signal));
    else if (process->exit_status)
        buffer_printf(cause, "the command exited with status %d", process->exit_status);
    else if (read_output(&process->out, field, value, cause) && fabs(*value) > OCBA_MAX_VALUE)
        buffer_printf(cause, "the result %g is beyond the limit of %g", *value, OCBA_MAX_VALUE);
    return !cause->length;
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
