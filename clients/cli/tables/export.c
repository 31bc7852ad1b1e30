#include "cli/commands.h"
#include "cli/http/download.h"
#include "cli/http/path.h"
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
static bool show(struct client *client, const char *path)
{
    struct buffer csv = {0};
    bool good = download_to_buffer(client, path, &csv);
    char *rest = NULL;
    for (char *line = strtok_r(csv.data, "\r\n", &rest); good && line;
         line = strtok_r(NULL, "\r\n", &rest))
        say("%s", line);
    buffer_free(&csv);
    return good;
}

static bool save(struct client *client, const char *path, const char *file)
{
    if (file && strcmp(file, "-") != 0)
        return download_to_file(client, path, file);
    return isatty(STDOUT_FILENO) ? show(client, path) : download_to_stream(client, path, stdout);
}

static int run_export(const struct arguments *arguments)
{
    const char *table = arguments->operand_count > 1 ? arguments->operands[1] : "observations";
    const char *route = route_of(table);
    if (!route)
        return usage_error("export observations, subjects or audit, not '%s'; a file's name "
                           "follows --output",
                           table);
    struct client *client = client_open(arguments);
    struct buffer path = study_path(arguments->operands[0], route);
    bool good = client && save(client, path.data, flag_text(arguments, "output"));
    buffer_free(&path);
    client_close(client);
    return good ? EXIT_SUCCESS : EXIT_FAILURE;
}

const struct command EXPORT_COMMAND = {
    .name = "export",
    .summary = "Write a study's observations, subjects or audit trail as CSV",
    .usage = "STUDY [observations|subjects|audit] [OPTION]...",
    .description =
        "Writes UTF-8 CSV, by default of the observations. `subjects`, or `assignments`, has a "
        "row for each subject of a trial, with the probabilities and the draw. Text that a "
        "spreadsheet would run as a formula gets an apostrophe in front, which `ocba import` and "
        "`ocba audit verify` take off again. If the download is cut off, the exit status is 1.",
    .examples = "ocba export staffing > runs.csv\n"
                "ocba export trial audit --output audit.csv",
    .flags = {EXPORT_FLAGS, CONNECTION_FLAGS},
    .least_operands = 1,
    .most_operands = 2,
    .database = READS_DATABASE,
    .run = run_export,
};
