#include "cli/args/input.h"
#include "cli/commands.h"
#include "cli/commands/settings.h"
#include "cli/http/client.h"
#include "cli/http/path.h"
#include "cli/tables/new_study.h"
#include "cli/tables/reading.h"
#include "cli/terminal/columns.h"
#include "cli/terminal/format.h"
#include "cli/terminal/text.h"
#include "common/base/memory.h"

#include <stdlib.h>
#include <string.h>

enum { DESIGNS_SHOWN = 20, HTTP_CREATED = 201 };

static const struct flag IMPORT_FLAGS[] = {
    {"dry-run", FLAG_SWITCH, NULL, "check the file and show what it holds, but store nothing"},
    {"create", FLAG_SWITCH, NULL, "make the study from the file's designs; needs --goal"},
    {"overlap", FLAG_CHOICE, "skip|keep",
     "if the file begins with the rows of an earlier import: skip them, or count them again"},
    {0},
};

struct import {
    const struct arguments *arguments;
    const char *study, *file;
    struct buffer bytes;
    struct client *client;
};

static void print_designs(const json_t *designs)
{
    struct columns table = {0};
    size_t count = json_array_size(designs);
    if (!count)
        return;
    columns_heading(&table, "design", ALIGN_LEFT);
    columns_heading(&table, "values", ALIGN_RIGHT);
    columns_heading(&table, "mean", ALIGN_RIGHT);
    for (size_t i = 0; i < count && i < DESIGNS_SHOWN; i++) {
        const json_t *design = json_array_get(designs, i);
        columns_cell(&table, "%s", field_text(design, "name"));
        columns_cell(&table, "%s", format_count(field_integer(design, "n")).text);
        columns_cell(&table, "%s", format_number(field_number(design, "mean"), 0).text);
    }
    columns_print(&table);
    if (count > DESIGNS_SHOWN)
        say("(the first %d designs of the file)", DESIGNS_SHOWN);
}

static void print_result(const struct arguments *arguments, const json_t *result)
{
    static const char *const others[][2] = {
        {"duplicates", "already stored"}, {"missing", "missing"}, {"filtered", "filtered out"}};
    if (flag_given(arguments, "json")) {
        print_json(result);
        return;
    }
    struct buffer line = {0};
    long long accepted = field_integer(result, "accepted");
    buffer_printf(&line, "%s %s value%s",
                  flag_given(arguments, "dry-run") ? "Dry run: would import" : "Imported",
                  format_count(accepted).text, accepted == 1 ? "" : "s");
    for (size_t i = 0; i < COUNT_OF(others); i++)
        if (field_integer(result, others[i][0]))
            buffer_printf(&line, "; %s %s", format_count(field_integer(result, others[i][0])).text,
                          others[i][1]);
    print_designs(json_object_get(result, "designs"));
    say("%s.", line.data);
    buffer_free(&line);
    if (accepted && !flag_given(arguments, "dry-run") &&
        !strcmp(field_text(result, "finish_reason"), "budget"))
        say("The study is finished, with %s values for a budget of %s; `ocba update --budget` "
            "lets it go on.",
            format_count(field_integer(result, "observed")).text,
            format_count(field_integer(result, "budget")).text);
}

/* `refused` tells a refusal, which stored nothing, from a reply that never came. */
static int upload(const struct import *import, bool *refused)
{
    const struct arguments *arguments = import->arguments;
    struct buffer path = study_path(import->study, "/observations");
    table_flags_to_query(arguments, &path);
    if (flag_given(arguments, "dry-run"))
        path_query(&path, "dry_run", "true");
    if (flag_given(arguments, "overlap"))
        path_query(&path, "overlap", flag_text(arguments, "overlap"));
    /* A new study has enrolled nobody. */
    if (flag_given(arguments, "create") && !flag_given(arguments, "subject-column"))
        path_query(&path, "subject_column", "");
    struct request request = {.method = "POST",
                              .path = path.data,
                              .body = import->bytes.data ? import->bytes.data : "",
                              .length = import->bytes.length,
                              .content_type = "text/csv"};
    struct reply reply;
    bool good = client_send(import->client, &request, &reply);
    *refused = reply.status / 100 == 4;
    if (good)
        print_result(arguments, reply.json);
    else if (reply.status == 409 || reply.status == 413 || reply.status == 422)
        complain_of_file(import->file, reply.message);
    else
        complain("%s", reply.message);
    json_decref(reply.json);
    buffer_free(&path);
    return good ? EXIT_SUCCESS : EXIT_FAILURE;
}

static void delete_study(const struct import *import)
{
    struct buffer path = study_path(import->study, "");
    json_decref(client_call(import->client, "DELETE", path.data, NULL));
    buffer_free(&path);
}

static int create_and_upload(const struct import *import, const json_t *body)
{
    struct reply reply;
    struct request request = {.method = "POST", .path = "/v1/studies", .json = body};
    bool good = client_send(import->client, &request, &reply), refused = false;
    json_decref(reply.json);
    if (!good)
        return complain("%s", reply.message);
    int status = upload(import, &refused);
    if (reply.status != HTTP_CREATED)
        return status;
    if (refused)
        delete_study(import);
    else if (status != EXIT_SUCCESS)
        complain("the study was created; run the same command again to finish the import");
    else if (!flag_given(import->arguments, "json"))
        say("Created %s with %s designs.", import->study,
            format_count((long long)json_array_size(json_object_get(body, "designs"))).text);
    return status;
}

static int create_from(const struct import *import, const struct table *table, json_t *body)
{
    if (table->design_count < 2)
        return complain("%s: a study needs two designs, and the file names %zu; check "
                        "--design-column and --layout",
                        import->file, table->design_count);
    if (flag_given(import->arguments, "dry-run")) {
        json_t *preview = preview_of_table(table);
        print_result(import->arguments, preview);
        json_decref(preview);
        return EXIT_SUCCESS;
    }
    json_int_t values = 0;
    for (size_t i = 0; i < table->row_count; i++)
        values += table->rows[i].n;
    if (!json_object_get(body, "budget"))
        json_object_set_new(body, "budget", json_integer(values));
    json_object_set_new(body, "designs", designs_of_table(table));
    if (json_object_set_new(body, "name", text_json(import->study)) != 0)
        return EXIT_FAILURE;
    return create_and_upload(import, body);
}

static int import_file(struct import *import, json_t *settings)
{
    bool refused;
    if (!read_file(import->file, LARGEST_TABLE_BYTES, &import->bytes))
        return EXIT_FAILURE;
    import->client = client_open(import->arguments);
    if (!import->client)
        return EXIT_FAILURE;
    if (!flag_given(import->arguments, "create"))
        return upload(import, &refused);
    struct table table;
    if (!parse_table(import->arguments, import->file, &import->bytes, &table))
        return EXIT_FAILURE;
    int status = create_from(import, &table, settings);
    table_free(&table);
    return status;
}

static int check_settings(const struct arguments *arguments, const json_t *settings)
{
    if (!flag_given(arguments, "create") && json_object_size(settings))
        return usage_error("a study's settings, such as --goal and --budget, need --create");
    if (flag_given(arguments, "create") && !flag_given(arguments, "goal"))
        return usage_error("--create needs --goal max or --goal min");
    return EXIT_SUCCESS;
}

static int run_import(const struct arguments *arguments)
{
    struct import import = {arguments, arguments->operands[0], arguments->operands[1]};
    json_t *settings = json_object();
    int status = settings_to_json(arguments, settings);
    if (status == EXIT_SUCCESS)
        status = check_settings(arguments, settings);
    if (status == EXIT_SUCCESS)
        status = import_file(&import, settings);
    json_decref(settings);
    client_close(import.client);
    buffer_free(&import.bytes);
    return status;
}

const struct command IMPORT_COMMAND = {
    .name = "import",
    .summary = "Add the values of a CSV file to a study",
    .usage = "STUDY FILE [OPTION]...",
    .description =
        "Reads FILE, or standard input for -. The encoding, delimiter and decimal mark are "
        "detected; where they are in doubt the file is refused, with the flag that settles it. "
        "Blank, NA and . are missing values. All of the file is stored or none of it, and "
        "importing it again adds nothing.\n\n"
        "With --create the study is made first, from the designs in the file and the settings "
        "below. Without --budget, its budget is the number of values in the file.",
    .examples = "ocba import pilot pilot.csv --create --goal max --budget 500 "
                "--design-column dose --value-column response\n"
                "ocba import ward runs.csv --layout wide --dry-run\n"
                "ocba import trial visits.csv --subject-column id --value-column change "
                "--where 'visit=Week 24'",
    .flags = {IMPORT_FLAGS, TABLE_FLAGS, FIXED_SETTING_FLAGS, CHANGEABLE_SETTING_FLAGS, JSON_FLAGS,
              CONNECTION_FLAGS},
    .least_operands = 2,
    .most_operands = 2,
    .database = MAKES_DATABASE,
    .run = run_import,
};
