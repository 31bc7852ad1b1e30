/* Gives each --pattern, --field and --timeout-value to its output. */
#include "cli/work/results/sources.h"

#include "cli/args/input.h"
#include "cli/terminal/text.h"
#include "common/base/memory.h"

#include <math.h>
#include <stdlib.h>

/* The X of "OUTPUT=X" or of "X". */
static const char *timeout_number(const char *text)
{
    const char *equals = strrchr(text, '=');
    return equals ? equals + 1 : text;
}

int sources_check_flags(const struct arguments *arguments)
{
    const char *text;
    double number;
    for (size_t i = 0; (text = flag_item(arguments, "timeout-value", i)); i++)
        if (!parse_number(timeout_number(text), &number) || fabs(number) > OCBA_MAX_VALUE)
            return usage_error("--timeout-value takes a number, or OUTPUT=NUMBER, not '%s'", text);
    if (flag_given(arguments, "timeout-value") && !flag_given(arguments, "timeout"))
        return usage_error("--timeout-value needs --timeout, which says when a run has timed out");
    return EXIT_SUCCESS;
}

static struct source *find_output(struct sources *sources, const char *name, size_t length)
{
    for (size_t i = 0; i < sources->count; i++)
        if (strlen(sources->items[i].output) == length &&
            !strncmp(sources->items[i].output, name, length))
            return &sources->items[i];
    return NULL;
}

/* The output that `*text` names before an =, which is then skipped; or NULL. */
static struct source *take_output(struct sources *sources, const char **text)
{
    size_t length = strcspn(*text, "=");
    struct source *source = (*text)[length] ? find_output(sources, *text, length) : NULL;
    if (source)
        *text += length + 1;
    return source;
}

static void explain_no_output(const struct sources *sources, const char *flag, const char *text,
                              struct buffer *mistake)
{
    buffer_printf(mistake, "--%s '%s' must start with an output's name and =. The study has ", flag,
                  text);
    for (size_t i = 0; i < sources->count; i++)
        buffer_printf(mistake, "%s%s", i ? ", " : "", sources->items[i].output);
}

static void explain_twice(const struct source *source, struct buffer *mistake)
{
    buffer_printf(mistake, "the output %s has more than one --pattern or --field", source->output);
}

/* Such as (\S+) or \s*([0-9.]+): with no words around it, it would match any number at all. */
static bool is_bare_group(const char *expression)
{
    const char *group = expression + strspn(expression, " \\s*+?");
    return group[0] == '(' && group[1] != '?' && group[strlen(group) - 1] == ')';
}

static void add_pattern(struct sources *sources, const char *given, struct buffer *mistake)
{
    const char *expression = given;
    struct source *named = take_output(sources, &expression);
    struct source *source = !named && sources->count == 1 ? sources->items : named;
    if (!source) {
        explain_no_output(sources, "pattern", given, mistake);
        return;
    }
    if (source->pattern_as_given || source->field) {
        explain_twice(source, mistake);
        return;
    }
    source->pattern_as_given = given;
    if (!named || !is_bare_group(expression))
        source->pattern = pattern_compile(expression, mistake);
    if (named && !mistake->length) {
        struct buffer whole = {0};
        buffer_printf(&whole, "(?<!\\w)\\Q%s=\\E%s", source->output, expression);
        source->whole = pattern_compile(whole.data, mistake);
        buffer_free(&whole);
    }
}

static void add_field(struct sources *sources, const char *field, struct buffer *mistake)
{
    /* In a study that names no outputs, an = is part of the field's name. */
    struct source *source = sources->named ? take_output(sources, &field) : NULL;
    if (!source && sources->count == 1)
        source = sources->items;
    if (source && source->field)
        explain_twice(source, mistake);
    else if (source)
        source->field = field;
    else if (sources->within || strchr(field, '=') || find_output(sources, field, strlen(field)))
        explain_no_output(sources, "field", field, mistake);
    else
        sources->within = field;
}

static void add_timeout_value(struct sources *sources, const char *text, const char *objective,
                              struct buffer *mistake)
{
    const char *number = text;
    struct source *source = take_output(sources, &number);
    if (!strchr(text, '='))
        source = sources->count == 1 ? sources->items
                                     : find_output(sources, objective, strlen(objective));
    if (!source)
        explain_no_output(sources, "timeout-value", text, mistake);
    else if (!isnan(source->timeout_value))
        buffer_printf(mistake, "the output %s has more than one --timeout-value", source->output);
    else
        parse_number(timeout_number(text), &source->timeout_value);
}

static void add_output(struct sources *sources, const char *name)
{
    if (name && sources->count < COUNT_OF(sources->items))
        sources->items[sources->count++] =
            (struct source){.output = copy_text(name), .timeout_value = NAN};
}

bool sources_read(struct sources *sources, const struct arguments *arguments, const json_t *outputs,
                  const char *objective, struct buffer *mistake)
{
    for (size_t i = 0; i < json_array_size(outputs); i++)
        add_output(sources, json_string_value(json_array_get(outputs, i)));
    sources->named = sources->count > 0;
    if (!sources->named)
        add_output(sources, "value");
    const char *text;
    for (size_t i = 0; !mistake->length && (text = flag_item(arguments, "field", i)); i++)
        add_field(sources, text, mistake);
    for (size_t i = 0; !mistake->length && (text = flag_item(arguments, "pattern", i)); i++)
        add_pattern(sources, text, mistake);
    for (size_t i = 0; !mistake->length && (text = flag_item(arguments, "timeout-value", i)); i++)
        add_timeout_value(sources, text, objective, mistake);
    return !mistake->length;
}

void sources_free(struct sources *sources)
{
    for (size_t i = 0; i < sources->count; i++) {
        free(sources->items[i].output);
        pattern_free(sources->items[i].pattern);
        pattern_free(sources->items[i].whole);
    }
    *sources = (struct sources){0};
}
