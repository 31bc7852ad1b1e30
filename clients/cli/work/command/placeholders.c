/* Scripts and JSON are full of braces, so only a name in braces is taken for a placeholder. */
#include "cli/work/command/placeholders.h"

#include "cli/terminal/text.h"
#include "common/base/memory.h"
#include "common/base/names.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#define PARAM_PREFIX "params."

static const char *const LEASE_PLACEHOLDERS[] = {"design", "seed", "replication", NULL};
/* One word in braces is a whole action in awk. */
static const char *const AWK_STATEMENTS[] = {"print", "next",     "nextfile", "exit", "getline",
                                             "break", "continue", "return",   NULL};

static bool starts_with(const char *text, const char *start)
{
    return !strncmp(text, start, strlen(start));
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

static void explain_unknown(const json_t *lease, const char *name, struct buffer *mistake)
{
    buffer_printf(mistake,
                  "design \"%s\" has nothing to put in {%s}. It has {design}, {seed}, "
                  "{replication}",
                  field_text(lease, "design"), name);
    const char *param;
    json_t *value;
    json_object_foreach (json_object_get(lease, "params"), param, value)
        buffer_printf(mistake, ", {%s}", param);
    buffer_printf(mistake, ". To pass {%s} on as it is, write {{%s}}", name, name);
}

/* True if `name` is a placeholder, which is then filled in or explained in `mistake`. */
static bool fill(const char *name, const json_t *lease, struct buffer *out, struct buffer *mistake)
{
    const json_t *own =
        name_index(LEASE_PLACEHOLDERS, name) >= 0 ? json_object_get(lease, name) : NULL;
    const json_t *param = find_param(lease, name);
    if (own && param && !json_equal(own, param))
        buffer_printf(mistake,
                      "{%s} is ambiguous: design \"%s\" has a param of that name. Write "
                      "{" PARAM_PREFIX "%s} for the param, or read the other from the environment",
                      name, field_text(lease, "design"), name);
    else if (own || param)
        text_of_value(out, own ? own : param);
    else if (looks_like_name(name) && name_index(AWK_STATEMENTS, name) < 0)
        explain_unknown(lease, name, mistake);
    else
        return false;
    return true;
}

/* Handles the brace at `at`, and gives the number of bytes that it used up. */
static size_t expand_brace(const char *at, const json_t *lease, struct buffer *out,
                           struct buffer *mistake)
{
    size_t braces = at[1] == '{' ? 2 : 1, length = strcspn(at + braces, "{}");
    size_t used = length + 2 * braces;
    char *name = must(strndup(at + braces, length));
    bool closed = strspn(at + braces + length, "}") >= braces;
    if (closed && braces == 2 && (looks_like_name(name) || find_param(lease, name))) {
        buffer_printf(out, "{%s}", name);
    } else if (!closed || braces == 2 || !fill(name, lease, out, mistake)) {
        buffer_char(out, '{');
        used = 1;
    }
    free(name);
    return used;
}

char *placeholders_fill(const char *text, const json_t *lease, struct buffer *mistake)
{
    struct buffer out = {0};
    for (const char *at = text; *at && !mistake->length;) {
        bool shell_variable = at > text && at[-1] == '$';
        if (*at == '{' && !shell_variable)
            at += expand_brace(at, lease, &out, mistake);
        else
            buffer_char(&out, *at++);
    }
    return buffer_take(&out);
}
