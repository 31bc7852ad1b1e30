/* ocba audit: lists a trail. */
#include "cli/commands.h"
#include "cli/http/client.h"
#include "cli/http/path.h"
#include "cli/terminal/columns.h"
#include "cli/terminal/text.h"
#include "common/base/names.h"

#include <stdlib.h>
#include <string.h>

static const struct flag AUDIT_FLAGS[] = {
    {"subject", FLAG_TEXT, "ID", "only the entries about this subject"},
    {0},
};

/* The daemon applies these. */
static const struct flag FILTER_FLAGS[] = {
    {"action", FLAG_TEXT, "A,A,..", "only these actions, such as unblind,correct,void"},
    {"actor", FLAG_TEXT, "TEXT", "only the actors whose name holds this"},
    {"since", FLAG_TEXT, "TIME", "from this date or time in UTC, such as 2027-03-01"},
    {"until", FLAG_TEXT, "TIME", "up to and including this one"},
    {0},
};

static const char *const MAIN_SETTINGS[] = {"kind", "goal", "budget", "rule", "blinded", NULL};

/* The short fields of the detail, and then the reason. */
static void describe(struct buffer *out, const json_t *entry)
{
    json_t *detail = json_loads(field_text(entry, "detail"), 0, NULL), *value;
    const char *name, *reason = field_text(entry, "reason");
    json_object_foreach (detail, name, value) {
        bool brief = strcmp(field_text(entry, "action"), "create") != 0 ||
                     name_index(MAIN_SETTINGS, name) >= 0;
        if (!brief || json_is_array(value) || !strcmp(name, "draw") ||
            (json_is_null(value) && strcmp(name, "stop") != 0))
            continue;
        buffer_printf(out, "%s%s=", out->length ? " " : "", name);
        text_of_json(out, value);
    }
    buffer_printf(out, *reason ? " (%s)" : "%s", reason);
    json_decref(detail);
}

static void print_entries(const json_t *entries)
{
    static const char *const fields[] = {"at", "actor", "action", "subject", NULL};
    struct columns table = {0};
    columns_heading(&table, "id", ALIGN_RIGHT);
    for (const char *const *field = fields; *field; field++)
        columns_heading(&table, *field, ALIGN_LEFT);
    columns_heading(&table, "detail (reason)", ALIGN_LEFT);
    for (size_t i = 0; i < json_array_size(entries); i++) {
        const json_t *entry = json_array_get(entries, i);
        struct buffer detail = {0};
        describe(&detail, entry);
        columns_cell(&table, "%lld", field_integer(entry, "id"));
        for (const char *const *field = fields; *field; field++)
            columns_cell(&table, "%s", field_text(entry, *field));
        columns_cell(&table, "%s", detail.data);
        buffer_free(&detail);
    }
    columns_print(&table);
}

static void show(const struct arguments *arguments, const json_t *entries)
{
    const char *subject = flag_text(arguments, "subject");
    json_t *chosen = json_array(), *result = json_pack("{so}", "audit", chosen);
    for (size_t i = 0; i < json_array_size(entries); i++)
        if (!subject || !strcmp(field_text(json_array_get(entries, i), "subject"), subject))
            json_array_append(chosen, json_array_get(entries, i));
    if (flag_given(arguments, "json"))
        print_json(result);
    else if (subject && !json_array_size(chosen))
        say("No entry is about the subject \"%s\". Ids are text, so 007 is not 7.", subject);
    else
        print_entries(chosen);
    json_decref(result);
}

static int run_audit(const struct arguments *arguments)
{
    struct client *client = client_open(arguments);
    struct buffer path = study_path(arguments->operands[0], "/audit");
    for (const struct flag *filter = FILTER_FLAGS; filter->name; filter++)
        if (flag_given(arguments, filter->name))
            path_query(&path, filter->name, flag_text(arguments, filter->name));
    json_t *entries = client ? client_list(client, path.data, "audit") : NULL;
    if (entries)
        show(arguments, entries);
    json_decref(entries);
    buffer_free(&path);
    client_close(client);
    return entries ? EXIT_SUCCESS : EXIT_FAILURE;
}

const struct command AUDIT_COMMAND = {
    .name = "audit",
    .summary = "Show who did what, when and why",
    .usage = "STUDY [OPTION]...\nverify ...",
    .description = "Lists a study's audit trail, oldest first. With --json each entry is whole, "
                   "with its hash and an enrolment's probabilities and draw.",
    .examples = "ocba audit trial --subject 007\n"
                "ocba audit verify trial",
    .flags = {AUDIT_FLAGS, FILTER_FLAGS, JSON_FLAGS, CONNECTION_FLAGS},
    .least_operands = 1,
    .most_operands = 1,
    .database = READS_DATABASE,
    .run = run_audit,
    .commands = (const struct command *const[]){&AUDIT_VERIFY_COMMAND, NULL},
};
