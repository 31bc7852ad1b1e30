/* Finds the options and routes that a message names. */
#include "cli/args/rewording.h"

#include "cli/args/suggestion.h"
#include "common/base/memory.h"

#include <string.h>

/* Adds the message up to the last option that it names, and gives the rest. */
static const char *add_options_as_flags(struct buffer *out, const char *message)
{
    static const char OPTION[] = "the option ", EMPTY[] = " to empty text";
    for (const char *next; (next = strstr(message, OPTION));) {
        buffer_add(out, message, (size_t)(next - message));
        buffer_text(out, "--");
        for (message = next + strlen(OPTION); *message && !strchr(" ,;.", *message); message++)
            buffer_char(out, *message == '_' ? '-' : *message);
        if (strncmp(message, EMPTY, strlen(EMPTY)) == 0) {
            buffer_text(out, " to ''");
            message += strlen(EMPTY);
        }
    }
    return message;
}

void reword_for_command_line(struct buffer *out, const char *message)
{
    static const struct {
        const char *route, *command;
    } ENDINGS[] = {
        {"GET /v1/studies lists them.", "See ocba list"},
        {"GET /v1/tokens lists them.", "See ocba token list"},
        {"with PATCH.", "with ocba update"},
    };
    const char *rest = add_options_as_flags(out, message);
    size_t length = strlen(rest);
    for (size_t i = 0; i < COUNT_OF(ENDINGS); i++) {
        size_t ending = strlen(ENDINGS[i].route);
        if (length >= ending && !strcmp(rest + length - ending, ENDINGS[i].route)) {
            buffer_printf(out, "%.*s%s%s", (int)(length - ending), rest, ENDINGS[i].command,
                          suggestion_flags());
            return;
        }
    }
    buffer_text(out, rest);
}

void reword_warning(struct buffer *out, const char *warning)
{
    const char *command = strstr(warning, ": ocba correct ");
    const char *last_flag = command ? strstr(command, " --reason TEXT") : NULL;
    if (last_flag)
        buffer_printf(out, "%.*s%s%s", (int)(last_flag - warning), warning, suggestion_flags(),
                      last_flag);
    else
        buffer_text(out, warning);
}
