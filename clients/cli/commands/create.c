/* ocba create and ocba add */
#include "cli/commands/create.h"

#include "cli/commands.h"
#include "cli/commands/ask.h"
#include "cli/commands/status.h"
#include "cli/designs/parts.h"
#include "cli/terminal/format.h"
#include "cli/terminal/text.h"

#include <stdlib.h>

int study_describe(const struct arguments *arguments, struct description *description)
{
    json_t *body = description->body;
    int status = describe_designs(arguments, description);
    if (status != EXIT_SUCCESS)
        return status;
    /* Apart at first, so that a file's text is never taken for a flag's. */
    json_t *settings = json_object();
    status = settings_to_json(arguments, settings);
    json_object_update_new(body, settings);
    if (status != EXIT_SUCCESS)
        return status;
    if (arguments->operand_count &&
        json_object_set_new(body, "name", text_json(arguments->operands[0])) != 0)
        return EXIT_USAGE;
    if (!json_object_get(body, "name"))
        return usage_error("give the study a name");
    if (!json_object_get(body, "goal"))
        return usage_error("--goal max or --goal min is required");
    if (!json_object_get(body, "budget"))
        return usage_error("--budget N is required");
    size_t count = json_array_size(json_object_get(body, "designs")) + description->rest.count;
    if (arguments->operand_count == 2 && count == 1)
        return usage_error("'%s' names one design, and a study needs two. Give a list or a count "
                           "with --designs, and a file with --file",
                           arguments->operands[1]);
    return EXIT_SUCCESS;
}

bool study_send(struct client *client, const struct description *description, struct reply *reply)
{
    if (parts_are_needed(description))
        return parts_send(client, description, reply);
    struct request request = {.method = "POST", .path = "/v1/studies", .json = description->body};
    return client_send(client, &request, reply);
}

static void print_created(const json_t *status)
{
    say("Created %s: %s, goal %s, budget %s, rule %s.", field_text(status, "name"),
        format_amount(field_integer(status, "design_count"), "design").text,
        field_text(status, "goal"), format_count(field_integer(status, "budget")).text,
        field_text(status, "rule"));
}

static void print_existing(const json_t *status)
{
    say("The study already exists, with these settings.");
    status_print_state(status);
}

static int send_and_show(const struct arguments *arguments, const struct description *description)
{
    struct client *client = client_open(arguments);
    if (!client)
        return EXIT_FAILURE;
    struct reply reply;
    int status = study_send(client, description, &reply)
                     ? show(arguments, json_incref(reply.json),
                            reply.status == 201 ? print_created : print_existing)
                     : complain("%s", reply.message);
    json_decref(reply.json);
    client_close(client);
    return status;
}

static int create(const struct arguments *arguments)
{
    struct description description = {json_object()};
    int status = study_describe(arguments, &description);
    if (status == EXIT_SUCCESS)
        status = send_and_show(arguments, &description);
    description_free(&description);
    return status;
}

const struct command CREATE_COMMAND = {
    .name = "create",
    .summary = "Create a study",
    .usage = "STUDY --goal max|min --budget N [DESIGN]... [OPTION]...\n"
             "[STUDY] --file STUDY.json [OPTION]...",
    .description =
        "The designs come from --file, the names given, --designs and --grid, in that order. A "
        "design from a grid has its values as params, and a name such as nurses=2,beds=10. So has "
        "a row of a CSV, unless a column is headed name or design. A JSON file holds a list of "
        "designs, or a whole study, which options override.\n\n"
        "Creating the same study again changes nothing, and succeeds.",
    .examples =
        "ocba create layouts --goal max --budget 500 baseline u-shaped two-lines\n"
        "ocba create ward --goal min --budget 2000 --grid nurses=1,2,3 --grid beds=10:30:5\n"
        "ocba create ward --goal min --budget 2000 --file plans.csv --stop confidence=0.95",
    .flags = {STUDY_FLAG_GROUPS, JSON_FLAGS, CONNECTION_FLAGS},
    .most_operands = ANY_OPERANDS,
    .database = MAKES_DATABASE,
    .run = create,
};

static void print_added(const json_t *status)
{
    say("%s now has %s.", field_text(status, "name"),
        format_amount(field_integer(status, "design_count"), "design").text);
    status_print_state(status);
}

static int add(const struct arguments *arguments)
{
    struct description description = {json_object()};
    int status = describe_designs(arguments, &description);
    if (status == EXIT_SUCCESS && description.rest.count)
        status = usage_error("the grid has %zu designs, and at most %d can be added at once",
                             description.rest.count, MOST_DESIGNS_AT_ONCE);
    if (status == EXIT_SUCCESS) {
        json_t *body = json_pack("{sO}", "designs", json_object_get(description.body, "designs"));
        struct buffer path = study_path(arguments->operands[0], "/designs");
        status = show(arguments, ask(arguments, "POST", path, body), print_added);
    }
    description_free(&description);
    return status;
}

const struct command ADD_COMMAND = {
    .name = "add",
    .summary = "Add designs to a study",
    .usage = "STUDY [DESIGN]... [OPTION]...",
    .description = "Designs are given as for ocba create. Those that the study already has are "
                   "skipped, so a grid can be widened. A count numbers on from the last design.",
    .examples = "ocba add ward --grid nurses=1:4 --grid beds=10:30:5",
    .flags = {DESIGN_FLAGS, JSON_FLAGS, CONNECTION_FLAGS},
    .least_operands = 1,
    .most_operands = ANY_OPERANDS,
    .run = add,
};
