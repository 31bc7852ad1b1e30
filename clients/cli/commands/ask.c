/* Opens a client for one request, and prints its reply. */
#include "cli/commands/ask.h"

#include "cli/terminal/text.h"

#include <stdlib.h>

const struct flag REQUIRED_REASON_FLAGS[] = {
    {"reason", FLAG_TEXT, "TEXT", "why, for the audit trail", .required = true},
    {0},
};

json_t *ask(const struct arguments *arguments, const char *method, struct buffer path, json_t *body)
{
    struct client *client = client_open(arguments);
    json_t *reply = client ? client_call(client, method, path.data, body) : NULL;
    client_close(client);
    buffer_free(&path);
    json_decref(body);
    return reply;
}

json_t *ask_list(const struct arguments *arguments, struct buffer path, const char *plural)
{
    struct client *client = client_open(arguments);
    json_t *items = client ? client_list(client, path.data, plural) : NULL;
    client_close(client);
    buffer_free(&path);
    return items ? json_pack("{so}", plural, items) : NULL;
}

int show(const struct arguments *arguments, json_t *reply, void (*print)(const json_t *reply))
{
    if (!reply)
        return EXIT_FAILURE;
    if (flag_given(arguments, "json"))
        print_json(reply);
    else
        print(reply);
    json_decref(reply);
    return EXIT_SUCCESS;
}

struct buffer plain_path(const char *path)
{
    struct buffer buffer = {0};
    buffer_text(&buffer, path);
    return buffer;
}

json_t *body_of(const struct arguments *arguments, const struct flag *flags, const char *field)
{
    json_t *body = json_object();
    if (flags_to_json(arguments, flags, body) &&
        (!field || json_object_set_new(body, field, text_json(arguments->operands[1])) == 0))
        return body;
    json_decref(body);
    return NULL;
}
