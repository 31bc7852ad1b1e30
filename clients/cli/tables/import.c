/* ocba import: sends a file to a study, which with --create it first makes from the file. */
#include "cli/commands.h"
#include "cli/http/client.h"
#include "cli/http/path.h"
#include "cli/settings/flags.h"
#include "cli/tables/import_result.h"
#include "cli/tables/messages.h"
#include "cli/tables/new_study.h"
#include "cli/terminal/format.h"
#include "cli/terminal/text.h"
#include "common/spreadsheet/sheet/sheet.h"
#include "common/spreadsheet/write.h"

#include <stdlib.h>
#include <string.h>

enum { HTTP_CREATED = 201 };
enum { FIRST_DESIGN_COLUMN = 2 }; /* of the joined file, after that of replications */

static const struct flag IMPORT_FLAGS[] = {
    {"dry-run", FLAG_SWITCH, NULL, "check the file and show what it holds, but store nothing"},
    {"create", FLAG_SWITCH, NULL, "make the study from the file's designs; needs --goal"},
    {"overlap", FLAG_CHOICE, "skip|keep",
     "if the file holds the values of an earlier import: skip them, or count them as new results"},
    {"external", FLAG_SWITCH, NULL,
     "in a trial: the values come from outside it, and from none of its subjects"},
    {0},
};

struct import {
    const struct arguments *arguments;
    const char *study;
    struct table_files files;
    struct client *client;
    bool is_new_trial; /* which has enrolled nobody, so that all values come from outside it */

    json_t *own_account; /* if the files were read here too; or NULL */

    /* Files that hold an output each are read here, and sent as one. */
    struct buffer joined;
    struct buffer design_columns; /* their numbers in the joined file, with commas between them */
};

static void join_files(struct import *import, const struct table *table)
{
    table_write(&import->joined, table);
    for (size_t i = 0; i < table->part_count && table->part_names[i]; i++)
        buffer_printf(&import->design_columns, "%s%zu", i ? "," : "", FIRST_DESIGN_COLUMN + i);
}

static struct buffer upload_path(const struct import *import)
{
    const struct arguments *arguments = import->arguments;
    struct buffer path = study_path(import->study, "/observations");
    if (import->files.names_outputs) { /* every doubt has been settled */
        path_query(&path, "summary_rows", "keep");
        path_query(&path, "missing", "");
        path_query(&path, "decimal", "point");
        if (import->design_columns.length)
            path_query(&path, "design_column", import->design_columns.data);
    } else {
        table_flags_to_query(arguments, &path);
    }
    if (flag_given(arguments, "dry-run"))
        path_query(&path, "dry_run", "true");
    if (flag_given(arguments, "overlap"))
        path_query(&path, "overlap", flag_text(arguments, "overlap"));
    if (flag_given(arguments, "external") || import->is_new_trial)
        path_query(&path, "external", "true");
    return path;
}

static void add_new_warnings(json_t *account, const json_t *other_account)
{
    json_t *warnings = json_object_get(account, "warnings");
    const json_t *others = json_object_get(other_account, "warnings");
    for (size_t i = 0; i < json_array_size(others); i++) {
        json_t *other = json_array_get(others, i);
        bool is_new = true;
        for (size_t j = 0; j < json_array_size(warnings); j++)
            is_new = is_new && !json_equal(json_array_get(warnings, j), other);
        if (is_new)
            json_array_append(warnings, other);
    }
}

/* The daemon reads for a study that has the file's designs, so it doubts none of them as our own
 * reading may have. And its account of a joined file is of one that the user never saw. */
static void merge_accounts(const struct import *import, json_t *result)
{
    json_t *daemons = json_object_get(result, "reading");
    if (!import->files.names_outputs) {
        add_new_warnings(daemons, import->own_account);
        return;
    }
    add_new_warnings(import->own_account, daemons);
    json_object_set(result, "reading", import->own_account);
}

/* `refused` tells a refusal, which stored nothing, from a reply that never came. */
static int upload(const struct import *import, bool *refused)
{
    const struct buffer *bytes =
        import->files.names_outputs ? &import->joined : &import->files.each[0].bytes;
    struct buffer path = upload_path(import);
    struct request request = {.method = "POST",
                              .path = path.data,
                              .body = bytes->data,
                              .length = bytes->length,
                              .content_type = sheet_is_workbook(bytes->data, bytes->length)
                                                  ? WORKBOOK_MEDIA_TYPE
                                                  : "text/csv"};
    struct reply reply;
    bool good = client_send(import->client, &request, &reply);
    *refused = reply.status / 100 == 4;
    if (good && import->own_account)
        merge_accounts(import, reply.json);
    if (good)
        print_import_result(import->arguments, reply.json);
    else if (reply.status == 409 || reply.status == 413 || reply.status == 422)
        complain_of_file(import->files.names_outputs ? "the files, joined by replication"
                                                     : import->files.each[0].path,
                         reply.message);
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

static int create_and_upload(struct import *import, const json_t *body)
{
    struct reply reply;
    struct request request = {.method = "POST", .path = "/v1/studies", .json = body};
    bool good = client_send(import->client, &request, &reply), refused = false;
    json_decref(reply.json);
    if (!good)
        return complain("%s", reply.message);
    import->is_new_trial =
        reply.status == HTTP_CREATED && !strcmp(field_text(body, "kind"), "trial");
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

static int create_from(struct import *import, const struct table *table,
                       const struct settings *settings, json_t *body)
{
    if (table->design_count < 2)
        return complain("%s: a study needs two designs, and the file names %zu; check "
                        "--design-column and --layout",
                        import->files.each[0].path, table->design_count);
    if (flag_given(import->arguments, "dry-run")) {
        json_t *preview = preview_of_table(table, settings);
        print_import_result(import->arguments, preview);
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
    import->own_account = account_to_json(&table->account);
    if (import->files.names_outputs)
        join_files(import, table);
    return create_and_upload(import, body);
}

static int import_into_new_study(struct import *import, json_t *body)
{
    struct settings settings;
    struct table table;
    if (!read_new_study(&import->files, body, &settings, &table))
        return EXIT_FAILURE;
    int status = create_from(import, &table, &settings, body);
    table_free(&table);
    return status;
}

static int import_into_study(struct import *import)
{
    if (import->files.names_outputs) {
        /* The daemon knows which outputs a result needs, and leaves out those that lack one. */
        struct table_output outputs[TABLE_MAX_OUTPUTS];
        for (size_t i = 0; i < import->files.count; i++)
            outputs[i] = (struct table_output){import->files.each[i].output};
        struct table_options options = {.outputs = outputs, .output_count = import->files.count};
        struct table table;
        if (!table_files_parse(&import->files, options, &table))
            return EXIT_FAILURE;
        import->own_account = account_to_json(&table.account);
        join_files(import, &table);
        table_free(&table);
    }
    bool refused;
    return upload(import, &refused);
}

static int import_files(struct import *import, json_t *settings)
{
    const struct arguments *arguments = import->arguments;
    if (!table_files_open(&import->files, arguments, (const char *const *)arguments->operands + 1,
                          (size_t)arguments->operand_count - 1))
        return EXIT_FAILURE;
    import->client = client_open(arguments);
    if (!import->client)
        return EXIT_FAILURE;
    return flag_given(arguments, "create") ? import_into_new_study(import, settings)
                                           : import_into_study(import);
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
    struct import import = {arguments, arguments->operands[0]};
    json_t *settings = json_object();
    int status = settings_to_json(arguments, settings);
    if (status == EXIT_SUCCESS)
        status = check_settings(arguments, settings);
    if (status == EXIT_SUCCESS)
        status = import_files(&import, settings);
    json_decref(settings);
    client_close(import.client);
    table_files_close(&import.files);
    buffer_free(&import.joined);
    buffer_free(&import.design_columns);
    json_decref(import.own_account);
    return status;
}

const struct command IMPORT_COMMAND = {
    .name = "import",
    .summary = "Add the values of a CSV file or a workbook to a study",
    .usage = "STUDY FILE [OPTION]...\n"
             "STUDY OUTPUT=FILE... [OPTION]...",
    .description =
        "Reads FILE, which is CSV or .xlsx, or standard input for -. It says what it took as "
        "header, designs and values, and what it left out. Where a file can be read in two ways it "
        "is refused, with both readings and the flag that settles it. Blank, NA and . are missing "
        "values. All of the file is stored or none of it, and importing it again adds nothing.\n\n"
        "A long table has a column for each output. Wide tables hold one output each: name them as "
        "OUTPUT=FILE, and they are joined by design and replication.\n\n"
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
    .most_operands = 1 + TABLE_MAX_OUTPUTS,
    .database = MAKES_DATABASE,
    .run = run_import,
};
