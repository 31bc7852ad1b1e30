/* Keeps the flags as a shell would need them typed. */
#include "cli/args/suggestion.h"

#include "common/base/buffer.h"

#include <ctype.h>
#include <stdbool.h>
#include <string.h>

static struct buffer flags;

static bool needs_quotes(const char *word)
{
    for (; *word; word++)
        if (!isalnum((unsigned char)*word) && !strchr("_-./:", *word))
            return true;
    return false;
}

static void add_quoted(struct buffer *out, const char *word)
{
    buffer_char(out, '\'');
    for (; *word; word++)
        if (*word == '\'')
            buffer_text(out, "'\\''");
        else
            buffer_char(out, *word);
    buffer_char(out, '\'');
}

void suggestion_clear_flags(void)
{
    buffer_free(&flags);
}

void suggestion_add_flag(const char *name, const char *value)
{
    buffer_printf(&flags, " --%s ", name);
    if (needs_quotes(value))
        add_quoted(&flags, value);
    else
        buffer_text(&flags, value);
}

const char *suggestion_flags(void)
{
    return flags.length ? flags.data : "";
}
