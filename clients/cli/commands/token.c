/* ocba token create, list and revoke */
#include "cli/commands.h"
#include "cli/commands/ask.h"
#include "cli/terminal/columns.h"
#include "cli/terminal/text.h"

#include <stdlib.h>
#include <string.h>

static const struct flag TOKEN_FLAGS[] = {
    {"role", FLAG_CHOICE, "admin|analyst|worker|viewer|site|monitor|pharmacist|dispenser",
     "what the token may do", .required = true},
    {"study", FLAG_TEXT, "NAME", "the study that it is for, or '*' for all; only admin needs none"},
    {"site", FLAG_TEXT, "NAME",
     "for the role site, which one; it also limits a pharmacist or dispenser"},
    {"label", FLAG_TEXT, "TEXT", "who holds it, as the audit trail will show"},
    {"expires-at", FLAG_TEXT, "TIME", "when it stops working, such as 2030-01-31T12:00:00Z"},
    {"leases-only", FLAG_SWITCH, NULL, "for a worker: it may add no value without a lease"},
    {0},
};

static void print_token(const json_t *token)
{
    say("%s", field_text(token, "token"));
    complain("this is token %lld. Keep it now: it cannot be shown again",
             field_integer(token, "id"));
}

static int create_token(const struct arguments *arguments)
{
    json_t *body = body_of(arguments, TOKEN_FLAGS, NULL);
    return body ? show(arguments, ask(arguments, "POST", plain_path("/v1/tokens"), body),
                       print_token)
                : EXIT_USAGE;
}

static const struct command CREATE_TOKEN = {
    .name = "create",
    .summary = "Create a token",
    .usage = "--role ROLE --study NAME [OPTION]...",
    .description = "The token alone goes to standard output.",
    .examples = "ocba token create --role worker --study ward --label cluster > worker.token",
    .flags = {TOKEN_FLAGS, JSON_FLAGS, CONNECTION_FLAGS},
    .run = create_token,
};

static void print_tokens(const json_t *reply)
{
    const json_t *tokens = json_object_get(reply, "tokens");
    struct columns table = {0};
    columns_heading(&table, "id", ALIGN_RIGHT);
    columns_headings(&table, ALIGN_LEFT, "role", "study", "site", "label", "created", "last used",
                     "expires", "revoked", NULL);
    for (size_t i = 0; i < json_array_size(tokens); i++)
        columns_fields(&table, json_array_get(tokens, i), "id", "role", "study", "site", "label",
                       "created_at", "last_used_at", "expires_at", "revoked_at", NULL);
    columns_print(&table);
}

static int list_tokens(const struct arguments *arguments)
{
    return show(arguments, ask_list(arguments, plain_path("/v1/tokens"), "tokens"), print_tokens);
}

static const struct command LIST_TOKENS = {
    .name = "list",
    .summary = "List the tokens, without their secrets",
    .usage = "[OPTION]...",
    .flags = {JSON_FLAGS, CONNECTION_FLAGS},
    .run = list_tokens,
};

static int revoke_token(const struct arguments *arguments)
{
    const char *id = arguments->operands[0];
    /* A secret given by mistake must not travel in a URL. */
    if (!*id || id[strspn(id, "0123456789")])
        return usage_error("give the token's id, a number that ocba token list shows");
    struct buffer path = plain_path("/v1/tokens");
    path_segment(&path, id);
    json_t *reply = ask(arguments, "DELETE", path, NULL);
    if (!reply)
        return EXIT_FAILURE;
    say("Revoked token %s.", id);
    json_decref(reply);
    return EXIT_SUCCESS;
}

static const struct command REVOKE_TOKEN = {
    .name = "revoke",
    .summary = "Revoke a token at once",
    .usage = "ID [OPTION]...",
    .flags = {CONNECTION_FLAGS},
    .least_operands = 1,
    .most_operands = 1,
    .run = revoke_token,
};

static const struct command *const TOKEN_COMMANDS[] = {&CREATE_TOKEN, &LIST_TOKENS, &REVOKE_TOKEN,
                                                       NULL};

const struct command TOKEN_COMMAND = {
    .name = "token",
    .summary = "Create, list and revoke access tokens",
    .usage = "COMMAND [ARGUMENT]... [OPTION]...",
    .description = "These need an admin's token, and a daemon that was started with one.",
    .commands = TOKEN_COMMANDS,
};
