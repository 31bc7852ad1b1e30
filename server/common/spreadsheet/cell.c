#include "common/spreadsheet/cell.h"

#include <stdbool.h>
#include <string.h>

static bool needs_guard(const char *text)
{
    text += strspn(text, " ");
    return *text && strchr("=+-@\t\r\n'", *text);
}

void cell_write(struct buffer *out, const char *text)
{
    if (!text || !*text)
        return;
    bool quoted = strpbrk(text, ",;\"\t\r\n") || *text == ' ' || text[strlen(text) - 1] == ' ' ||
                  strstr(text, "\uFEFF");
    if (quoted)
        buffer_char(out, '"');
    if (needs_guard(text))
        buffer_char(out, '\'');
    for (; *text; text++) {
        if (*text == '"')
            buffer_char(out, '"');
        buffer_char(out, *text);
    }
    if (quoted)
        buffer_char(out, '"');
}

void cell_add_heading(struct buffer *out, const char *prefix, const char *name)
{
    struct buffer heading = {0};
    buffer_printf(&heading, "%s%s", prefix, name);
    buffer_char(out, ',');
    cell_write(out, heading.data);
    buffer_free(&heading);
}

const char *cell_unguard(const char *text)
{
    return *text == '\'' && needs_guard(text + 1) ? text + 1 : text;
}
