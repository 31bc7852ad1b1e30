#include "cli/work/command/placeholders.h"

#include "cli/terminal/text.h"
#include "common/base/memory.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define PARAM_PREFIX "params."
#define PARAM_VARIABLE "OCBA_PARAM_"

static const char *const LEASE_PLACEHOLDERS[] = {"design", "seed", "replication", NULL};
/* One word in braces is a whole action in awk. */
static const char *const AWK_STATEMENTS[] = {"print", "next",     "nextfile", "exit", "getline",
                                             "break", "continue", "return",   NULL};

struct strings {
    char **items;
    size_t count, capacity;
};

static void strings_add(struct strings *strings, char *owned)
{
    strings->items = grow(strings->items, &strings->capacity, strings->count + 2, sizeof(char *));
    strings->items[strings->count++] = owned;
    strings->items[strings->count] = NULL;
}

void template_free(char **strings)
{
    for (char **each = strings; each && *each; each++)
        free(*each);
    free(strings);
}

static bool starts_with(const char *text, const char *start)
{
    return !strncmp(text, start, strlen(start));
}

static bool is_among(const char *name, const char *const *names)
{
    while (*names && strcmp(*names, name) != 0)
        names++;
    return *names != NULL;
}

static bool is_letter(char c)
{
    return isalpha((unsigned char)c) || c == '_' || (unsigned char)c >= 0x80;
}

/* Such as nurses, x2 or arrival-rate; not 3, i-- or print $1. */
static bool looks_like_name(const char *text)
{
    if (!is_letter(*text))
        return false;
    for (; *text; text++)
        if (!is_letter(*text) && !isdigit((unsigned char)*text) &&
            !(strchr(".-", *text) && text[1]))
            return false;
    return true;
}

static const json_t *find_param(const json_t *lease, const char *name)
{
    const json_t *params = json_object_get(lease, "params");
    const json_t *value = json_object_get(params, name);
    if (!value && starts_with(name, PARAM_PREFIX))
        value = json_object_get(params, name + strlen(PARAM_PREFIX));
    return value;
}

static void explain_unknown(const json_t *lease, const char *name, struct buffer *error)
{
    buffer_printf(error,
                  "design \"%s\" has nothing to put in {%s}. It has {design}, {seed}, "
                  "{replication}",
                  field_text(lease, "design"), name);
    const char *param;
    json_t *value;
    json_object_foreach (json_object_get(lease, "params"), param, value)
        buffer_printf(error, ", {%s}", param);
    buffer_printf(error, ". To pass {%s} on as it is, write {{%s}}", name, name);
}

/* True if `name` is a placeholder, which is then filled in or explained in `error`. */
static bool fill(const char *name, const json_t *lease, struct buffer *out, struct buffer *error)
{
    const json_t *own = is_among(name, LEASE_PLACEHOLDERS) ? json_object_get(lease, name) : NULL;
    const json_t *param = find_param(lease, name);
    if (own && param && !json_equal(own, param))
        buffer_printf(error,
                      "{%s} is ambiguous: design \"%s\" has a param of that name. Write "
                      "{" PARAM_PREFIX "%s} for the param, or read the other from the environment",
                      name, field_text(lease, "design"), name);
    else if (own || param)
        text_of_value(out, own ? own : param);
    else if (looks_like_name(name) && !is_among(name, AWK_STATEMENTS))
        explain_unknown(lease, name, error);
    else
        return false;
    return true;
}

/* Handles the brace at `at`, and gives the number of bytes that it used up. */
static size_t expand_brace(const char *at, const json_t *lease, struct buffer *out,
                           struct buffer *error)
{
    size_t braces = at[1] == '{' ? 2 : 1, length = strcspn(at + braces, "{}");
    size_t used = length + 2 * braces;
    char *name = must(strndup(at + braces, length));
    bool closed = strspn(at + braces + length, "}") >= braces;
    if (closed && braces == 2 && (looks_like_name(name) || find_param(lease, name))) {
        buffer_printf(out, "{%s}", name);
    } else if (!closed || braces == 2 || !fill(name, lease, out, error)) {
        buffer_char(out, '{');
        used = 1;
    }
    free(name);
    return used;
}

static char *expand(const char *word, const json_t *lease, struct buffer *error)
{
    struct buffer out = {0};
    for (const char *at = word; *at && !error->length;) {
        bool shell_variable = at > word && at[-1] == '$';
        if (*at == '{' && !shell_variable)
            at += expand_brace(at, lease, &out, error);
        else
            buffer_char(&out, *at++);
    }
    return buffer_take(&out);
}

char **template_arguments(char *const *words, const json_t *lease, struct buffer *error)
{
    struct strings arguments = {0};
    for (; *words; words++)
        strings_add(&arguments, expand(*words, lease, error));
    if (!error->length)
        return arguments.items;
    template_free(arguments.items);
    return NULL;
}

static void add_variable(struct strings *variables, const char *prefix, const char *name,
                         const json_t *value)
{
    struct buffer text = {0};
    buffer_text(&text, prefix);
    for (; *name; name++)
        buffer_char(&text, isalnum((unsigned char)*name) ? (char)toupper(*name) : '_');
    buffer_char(&text, '=');
    text_of_value(&text, value);
    strings_add(variables, buffer_take(&text));
}

static bool is_set(const struct strings *variables, size_t count, const char *variable)
{
    size_t length = strcspn(variable, "=") + 1;
    for (size_t i = 0; i < count; i++)
        if (!strncmp(variables->items[i], variable, length))
            return true;
    return false;
}

char **template_environment(const char *study, const json_t *lease)
{
    static const char *const FIELDS[] = {"design", "seed", "replication", "attempt", "params"};
    struct strings variables = {0};
    json_t *value = json_string(study);
    add_variable(&variables, "OCBA_", "study", value);
    json_decref(value);
    add_variable(&variables, "OCBA_", "lease", json_object_get(lease, "id"));
    for (size_t i = 0; i < COUNT_OF(FIELDS); i++)
        add_variable(&variables, "OCBA_", FIELDS[i], json_object_get(lease, FIELDS[i]));
    const char *name;
    json_object_foreach (json_object_get(lease, "params"), name, value)
        add_variable(&variables, PARAM_VARIABLE, name, value);
    size_t own = variables.count;
    for (char **each = environ; *each; each++)
        if (!is_set(&variables, own, *each) && !starts_with(*each, "OCBA_TOKEN=") &&
            !starts_with(*each, PARAM_VARIABLE))
            strings_add(&variables, copy_text(*each));
    return variables.items;
}
