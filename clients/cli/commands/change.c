/* ocba update, close, reopen and delete */
#include "cli/args/input.h"
#include "cli/commands.h"
#include "cli/commands/ask.h"
#include "cli/commands/status.h"
#include "cli/settings/flags.h"
#include "cli/terminal/text.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const struct flag REASON_FLAGS[] = {
    {"reason", FLAG_TEXT, "TEXT", "why, for the audit trail"},
    {0},
};

static int update(const struct arguments *arguments)
{
    json_t *body = json_object();
    int status = settings_to_json(arguments, body);
    if (status == EXIT_SUCCESS && !json_object_size(body))
        status = usage_error("give a setting to change, such as --budget");
    if (status == EXIT_SUCCESS && !flags_to_json(arguments, REASON_FLAGS, body))
        status = EXIT_USAGE;
    if (status == EXIT_SUCCESS)
        return show(arguments,
                    ask(arguments, "PATCH", study_path(arguments->operands[0], ""), body),
                    status_print_state);
    json_decref(body);
    return status;
}

const struct command UPDATE_COMMAND = {
    .name = "update",
    .summary = "Change a study's budget, rule or stop, or pause it",
    .usage = "STUDY OPTION...",
    .description =
        "Only the settings given change. A larger budget reopens a study that spent its own. In a "
        "trial with looks, a change of rule, stop, futility or budget needs --reason.",
    .examples = "ocba update ward --budget 4000 --rule ocba-u-plus\n"
                "ocba update ward --paused true",
    .flags = {CHANGEABLE_SETTING_FLAGS, REASON_FLAGS, JSON_FLAGS, CONNECTION_FLAGS},
    .least_operands = 1,
    .most_operands = 1,
    .run = update,
};

static const struct flag CLOSE_FLAGS[] = {
    {"confirm", FLAG_SWITCH, NULL, "close it although it is a trial's control"},
    {0},
};

static int change_design(const struct arguments *arguments, const char *route, const char *done)
{
    json_t *body = body_of(arguments, REASON_FLAGS, "design");
    if (!body)
        return EXIT_USAGE;
    if (arguments->command == &CLOSE_COMMAND)
        flags_to_json(arguments, CLOSE_FLAGS, body);
    json_t *status = ask(arguments, "POST", study_path(arguments->operands[0], route), body);
    if (status && !flag_given(arguments, "json"))
        say("%s %s.", done, arguments->operands[1]);
    return show(arguments, status, status_print_state);
}

static int close_design(const struct arguments *arguments)
{
    return change_design(arguments, "/closures", "Closed");
}

const struct command CLOSE_COMMAND = {
    .name = "close",
    .summary = "Close a design for good",
    .usage = "STUDY DESIGN --reason TEXT [OPTION]...",
    .description = "The design is never handed out or named best again. Late results are still "
                   "stored. This cannot be undone.",
    .examples = "ocba close doses 200mg --reason 'two serious adverse events'",
    .flags = {REQUIRED_REASON_FLAGS, CLOSE_FLAGS, JSON_FLAGS, CONNECTION_FLAGS},
    .least_operands = 2,
    .most_operands = 2,
    .run = close_design,
};

/* Gives the status after the last, or NULL. */
static json_t *reopen_each(struct client *client, const char *study, const json_t *designs,
                           json_t *body)
{
    struct buffer path = study_path(study, "");
    json_t *status = client_call(client, "GET", path.data, NULL);
    buffer_text(&path, "/reopenings");
    for (size_t i = 0; status && i < json_array_size(designs); i++) {
        const json_t *design = json_array_get(designs, i);
        if (strcmp(field_text(design, "state"), "set_aside") != 0)
            continue;
        json_object_set(body, "design", json_object_get(design, "name"));
        json_decref(status);
        status = client_call(client, "POST", path.data, body);
    }
    buffer_free(&path);
    return status;
}

static int reopen_all(const struct arguments *arguments)
{
    const char *study = arguments->operands[0];
    json_t *body = body_of(arguments, REASON_FLAGS, NULL);
    struct client *client = body ? client_open(arguments) : NULL;
    struct buffer path = study_path(study, "/designs");
    json_t *designs = client ? client_list(client, path.data, "designs") : NULL;
    json_t *status = designs ? reopen_each(client, study, designs, body) : NULL;
    json_decref(designs);
    json_decref(body);
    buffer_free(&path);
    client_close(client);
    return show(arguments, status, status_print_state);
}

static int reopen(const struct arguments *arguments)
{
    bool all = flag_given(arguments, "all");
    if (all == (arguments->operand_count > 1))
        return usage_error("give either a design or --all");
    return all ? reopen_all(arguments) : change_design(arguments, "/reopenings", "Reopened");
}

static const struct flag REOPEN_FLAGS[] = {
    {"all", FLAG_SWITCH, NULL, "every design that is set aside"},
    {0},
};

const struct command REOPEN_COMMAND = {
    .name = "reopen",
    .summary = "Hand out a design again that was set aside",
    .usage = "STUDY (DESIGN | --all) [OPTION]...",
    .description = "The daemon sets a design aside when its replications keep failing. Mend the "
                   "simulator, then reopen the design.",
    .flags = {REOPEN_FLAGS, REASON_FLAGS, JSON_FLAGS, CONNECTION_FLAGS},
    .least_operands = 1,
    .most_operands = 2,
    .run = reopen,
};

static bool is_confirmed(const char *study)
{
    char answer[128];
    complain("this deletes %s and all its observations. To go on, type its name:", study);
    return fgets(answer, sizeof answer, stdin) && !strcmp(trim(answer), study);
}

static int delete_study(const struct arguments *arguments)
{
    const char *study = arguments->operands[0];
    if (!flag_given(arguments, "yes") && isatty(STDIN_FILENO) && !is_confirmed(study))
        return complain("nothing was deleted");
    json_t *reply = ask(arguments, "DELETE", study_path(study, ""), NULL);
    if (!reply)
        return EXIT_FAILURE;
    say("Deleted %s.", study);
    json_decref(reply);
    return EXIT_SUCCESS;
}

static const struct flag DELETE_FLAGS[] = {
    {"yes", FLAG_SWITCH, NULL, "do not ask first", .letter = 'y'},
    {0},
};

const struct command DELETE_COMMAND = {
    .name = "delete",
    .summary = "Delete a study and all its observations",
    .usage = "STUDY [OPTION]...",
    .description = "On a terminal it asks first. A trial with subjects must be archived first.",
    .flags = {DELETE_FLAGS, CONNECTION_FLAGS},
    .least_operands = 1,
    .most_operands = 1,
    .run = delete_study,
};
