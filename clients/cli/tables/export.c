/* ocba export. The daemon writes each table but that of the designs. */
#include "cli/commands.h"
#include "cli/http/download.h"
#include "cli/http/path.h"
#include "cli/tables/design_table.h"
#include "cli/terminal/text.h"
#include "common/base/memory.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const struct flag EXPORT_FLAGS[] = {
    {"output", FLAG_TEXT, "FILE", "write here, whole or not at all (default: standard output)",
     .letter = 'o'},
    {0},
};

static const char *route_of(const char *table)
{
    static const char *const routes[][2] = {
        {"observations", "/observations?format=csv"},
        {"subjects", "/subjects?format=csv"},
        {"assignments", "/subjects?format=csv"},
        {"audit", "/audit?format=csv"},
    };
    for (size_t i = 0; i < COUNT_OF(routes); i++)
        if (strcmp(table, routes[i][0]) == 0)
            return routes[i][1];
    return NULL;
}

/* Names are users' text, and must not steer the terminal. */
static void show_on_terminal(char *csv)
{
    char *rest = NULL;
    for (char *line = strtok_r(csv, "\r\n", &rest); line; line = strtok_r(NULL, "\r\n", &rest))
        say("%s", line);
}

static bool is_a_file(const char *output)
{
    return output && strcmp(output, "-") != 0;
}

static bool export_route(struct client *client, const char *study, const char *route,
                         const char *output)
{
    struct buffer path = study_path(study, route), csv = {0};
    bool good;
    if (is_a_file(output))
        good = download_to_file(client, path.data, output);
    else if (isatty(STDOUT_FILENO))
        good = download_to_buffer(client, path.data, &csv);
    else
        good = download_to_stream(client, path.data, stdout);
    if (good && csv.length)
        show_on_terminal(csv.data);
    buffer_free(&csv);
    buffer_free(&path);
    return good;
}

static bool export_designs(struct client *client, const char *study, const char *output)
{
    struct buffer csv = {0};
    bool good = design_table_write(client, study, &csv);
    if (good && is_a_file(output))
        good = save_to_file(&csv, output);
    else if (good && isatty(STDOUT_FILENO))
        show_on_terminal(csv.data);
    else if (good)
        fputs(csv.data, stdout);
    buffer_free(&csv);
    return good;
}

static int run_export(const struct arguments *arguments)
{
    const char *study = arguments->operands[0], *output = flag_text(arguments, "output");
    const char *table = arguments->operand_count > 1 ? arguments->operands[1] : "observations";
    const char *route = route_of(table);
    if (!route && strcmp(table, "designs") != 0)
        return usage_error(
            "export observations, designs, subjects or audit, not '%s'; a file's name "
            "follows --output",
            table);
    struct client *client = client_open(arguments);
    bool good = client && (route ? export_route(client, study, route, output)
                                 : export_designs(client, study, output));
    client_close(client);
    return good ? EXIT_SUCCESS : EXIT_FAILURE;
}

const struct command EXPORT_COMMAND = {
    .name = "export",
    .summary = "Write a study's observations, designs, subjects or audit trail as CSV",
    .usage = "STUDY [observations|designs|subjects|audit] [OPTION]...",
    .description =
        "Writes UTF-8 CSV, by default of the observations. `designs` is the table of results, with "
        "a row for each design. `subjects`, or `assignments`, has a "
        "row for each subject of a trial, with the probabilities and the draw. Text that a "
        "spreadsheet would run as a formula gets an apostrophe in front, which `ocba import` and "
        "`ocba audit verify` take off again. If the download is cut off, the exit status is 1.",
    .examples = "ocba export staffing > runs.csv\n"
                "ocba export staffing designs --db ocba.db > results.csv\n"
                "ocba export trial audit --output audit.csv",
    .flags = {EXPORT_FLAGS, CONNECTION_FLAGS},
    .least_operands = 1,
    .most_operands = 2,
    .database = READS_DATABASE,
    .run = run_export,
};
