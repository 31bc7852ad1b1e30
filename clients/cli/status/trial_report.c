/* ocba report: a trial's report as text. */
#include "cli/commands.h"
#include "cli/commands/ask.h"
#include "cli/commands/status.h"
#include "cli/status/report_wording.h"
#include "cli/status/tables.h"
#include "cli/terminal/columns.h"
#include "cli/terminal/text.h"

#include <string.h>

static void print_heading(const char *heading)
{
    say("%s", "");
    say("%s", heading);
}

/* The least probability with which each design is assigned, where it has one. */
static void print_least_shares(const json_t *status)
{
    struct buffer text = {0};
    size_t i;
    json_t *design;
    json_array_foreach (json_object_get(status, "designs"), i, design)
        if (field_number(design, "min_share") > 0)
            buffer_printf(&text, "%s%s=%g", text.length ? ", " : "", field_text(design, "name"),
                          field_number(design, "min_share"));
    if (text.length)
        say("  %-13s %s", "min_share", text.data);
    buffer_free(&text);
}

static void print_design(const json_t *status)
{
    static const char *const SHOWN[] = {"goal",        "budget",       "rule",     "n0",
                                        "prior",       "indifference", "blinded",  "outputs",
                                        "objective",   "constraints",  "top",      "control",
                                        "strata",      "looks",        "stop",     "futility",
                                        "max_pending", "outcome_days", "revision", NULL};
    print_heading("Design");
    for (const char *const *name = SHOWN; *name; name++) {
        const json_t *value = json_object_get(status, *name);
        if (!value || json_is_null(value) || (json_is_array(value) && !json_array_size(value)))
            continue;
        struct buffer text = {0};
        word_setting(&text, *name, value);
        say("  %-13s %s", *name, text.data);
        buffer_free(&text);
    }
    print_least_shares(status);
}

/* With a column for each design, as far as they fit. */
static void add_group(struct columns *table, const char *kind, const json_t *group, size_t designs)
{
    const char *factor = field_text(group, "factor"), *name = field_text(group, "name");
    columns_cell(table, "%s %s", *factor ? factor : kind,
                 *name || !strcmp(kind, "all") ? name : "(none)");
    columns_fields(table, group, "enrolled", "observed", "pending", "missing", "void", NULL);
    for (size_t i = 0; i < designs; i++)
        columns_cell(table, "%lld",
                     json_integer_value(json_array_get(json_object_get(group, "designs"), i)));
}

static void print_enrolment(const json_t *enrolment)
{
    static const char *const LISTS[][2] = {
        {"by_design", "design"}, {"by_site", "site"}, {"by_stratum", ""}, {NULL}};
    const json_t *designs = json_object_get(enrolment, "by_design");
    struct columns table = {0};
    columns_heading(&table, "subjects", ALIGN_LEFT);
    columns_headings(&table, ALIGN_RIGHT, "enrolled", "observed", "pending", "missing", "void",
                     NULL);
    size_t shown = 0;
    for (; shown < json_array_size(designs) && table.count < MAX_COLUMNS; shown++)
        columns_heading(&table, field_text(json_array_get(designs, shown), "name"), ALIGN_RIGHT);
    add_group(&table, "all", json_object_get(enrolment, "total"), shown);
    for (size_t list = 0; LISTS[list][0]; list++) {
        const json_t *groups = json_object_get(enrolment, LISTS[list][0]);
        for (size_t i = 0; i < json_array_size(groups); i++)
            add_group(&table, LISTS[list][1], json_array_get(groups, i), shown);
    }
    print_heading("Enrolment");
    columns_print(&table);
}

/* False, having said so, if the list is empty. */
static bool begin_list(const char *heading, const json_t *items)
{
    print_heading(heading);
    if (!json_array_size(items))
        say("None.");
    return json_array_size(items) > 0;
}

static void print_looks(const json_t *looks)
{
    if (!begin_list("Looks", looks))
        return;
    struct columns table = {0};
    columns_headings(&table, ALIGN_RIGHT, "look", "outcomes", NULL);
    columns_headings(&table, ALIGN_LEFT, "date", "leader", "PCS", "decision", "probabilities then",
                     NULL);
    for (size_t i = 0; i < json_array_size(looks); i++) {
        const json_t *look = json_array_get(looks, i), *detail = json_object_get(look, "detail");
        const json_t *designs = json_object_get(detail, "designs");
        struct buffer shares = {0};
        for (size_t d = 0; d < json_array_size(designs); d++)
            buffer_printf(
                &shares, "%s%s", d ? " " : "",
                format_share(field_number(json_array_get(designs, d), "probability")).text);
        columns_fields(&table, detail, "look", "observed", NULL);
        columns_cell(&table, "%.10s", field_text(look, "at"));
        columns_fields(&table, detail, "best", NULL);
        columns_cell(&table, "%s", format_probability(field_number(detail, "pcs")).text);
        columns_fields(&table, detail, "decision", NULL);
        columns_cell(&table, "%s", shares.data ? shares.data : "");
        buffer_free(&shares);
    }
    columns_print(&table);
}

static void print_missing(const json_t *subjects)
{
    if (!begin_list("Missing outcomes", subjects))
        return;
    struct columns table = {0};
    columns_headings(&table, ALIGN_LEFT, "subject", "site", "design", "reason", NULL);
    for (size_t i = 0; i < json_array_size(subjects); i++)
        columns_fields(&table, json_array_get(subjects, i), "subject", "site", "design", "reason",
                       NULL);
    columns_print(&table);
}

static void print_entries(const char *heading, const json_t *entries)
{
    if (!begin_list(heading, entries))
        return;
    struct columns table = {0};
    columns_headings(&table, ALIGN_LEFT, "date", "actor", "action", "subject", "detail", "reason",
                     NULL);
    for (size_t i = 0; i < json_array_size(entries); i++) {
        const json_t *entry = json_array_get(entries, i);
        struct buffer text = {0};
        word_entry_detail(&text, entry);
        columns_cell(&table, "%.10s", field_text(entry, "at"));
        columns_fields(&table, entry, "actor", "action", "subject", NULL);
        columns_cell(&table, "%s", text.data);
        columns_fields(&table, entry, "reason", NULL);
        buffer_free(&text);
    }
    columns_print(&table);
}

static void print_report(const json_t *report)
{
    const json_t *status = json_object_get(report, "status"),
                 *head = json_object_get(report, "head");
    const json_t *flagged = json_object_get(report, "outcomes_after_unblinding");
    status_print_summary(status);
    print_design(status);
    print_heading("Results");
    print_designs_table(status);
    print_control_table(status);
    print_enrolment(json_object_get(report, "enrolment"));
    print_looks(json_object_get(report, "looks"));
    print_missing(json_object_get(report, "missing"));
    print_entries("Unblindings", json_object_get(report, "unblindings"));
    for (size_t i = 0; i < json_array_size(flagged); i++)
        say("The outcome of %s was entered or corrected after the unblinding.",
            json_string_value(json_array_get(flagged, i)));
    print_entries("Corrections", json_object_get(report, "corrections"));
    print_entries("Changes", json_object_get(report, "changes"));
    say("%s", "");
    if (json_is_true(json_object_get(report, "truncated")))
        say("A list above was cut short. ocba subjects and ocba audit give all.");
    say("The audit trail has %s entries. Head: %s",
        format_count(field_integer(head, "entries")).text, field_text(head, "hash"));
}

static int report(const struct arguments *arguments)
{
    return show(arguments,
                ask(arguments, "GET", study_path(arguments->operands[0], "/report"), NULL),
                print_report);
}

const struct command REPORT_COMMAND = {
    .name = "report",
    .summary = "Print a trial's report",
    .usage = "STUDY [OPTION]...",
    .description =
        "It gives the design, the results and comparisons with the control, enrolment by "
        "site and stratum, each look, missing outcomes, unblindings, corrections, "
        "changes, and the head of the audit trail. It is unblinded.",
    .flags = {JSON_FLAGS, CONNECTION_FLAGS},
    .least_operands = 1,
    .most_operands = 1,
    .database = READS_DATABASE,
    .run = report,
};
