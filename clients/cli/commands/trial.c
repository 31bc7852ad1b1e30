/* ocba enrol, outcome, subjects, unblind and codes */
#include "cli/commands.h"
#include "cli/commands/ask.h"
#include "cli/settings/question_syntax.h"
#include "cli/terminal/columns.h"
#include "cli/terminal/text.h"

#include <stdlib.h>
#include <string.h>

static void print_assignment(const json_t *subject)
{
    const char *id = field_text(subject, "subject");
    const char *design = field_text(subject, "design"), *code = field_text(subject, "code");
    if (*design && *code)
        say("Subject %s has code %s, which is %s.", id, code, design);
    else if (*code)
        say("Subject %s has code %s.", id, code);
    else
        say("Subject %s is assigned to %s.", id, design);
}

static const struct flag ENROL_FLAGS[] = {
    {"site", FLAG_TEXT, "NAME", "the subject's site; a site's own token needs none"},
    {"distinct", FLAG_SWITCH, NULL,
     "this is someone else than a subject whose id differs only in case or spacing"},
    {0},
};

static const struct flag STRATA_FLAGS[] = {
    {"strata", FLAG_LIST, "FACTOR=LEVEL", "the subject's level; once for each factor but the site"},
    {0},
};

static bool add_strata(const struct arguments *arguments, json_t *body)
{
    const char *item;
    if (flag_given(arguments, "strata"))
        json_object_set_new(body, "strata", json_object());
    json_t *strata = json_object_get(body, "strata");
    for (size_t i = 0; (item = flag_item(arguments, "strata", i)); i++) {
        size_t length = strcspn(item, "=");
        if (!item[length] || json_object_getn(strata, item, length) ||
            json_object_setn_new(strata, item, length, json_string(item + length + 1))) {
            usage_error("--strata takes FACTOR=LEVEL, once for each factor, not '%s'", item);
            return false;
        }
    }
    return true;
}

static int enrol(const struct arguments *arguments)
{
    json_t *body = body_of(arguments, ENROL_FLAGS, "subject");
    if (!body || !add_strata(arguments, body)) {
        json_decref(body);
        return EXIT_USAGE;
    }
    struct buffer path = study_path(arguments->operands[0], "/subjects");
    return show(arguments, ask(arguments, "POST", path, body), print_assignment);
}

const struct command ENROL_COMMAND = {
    .name = "enrol",
    .summary = "Enrol a subject in a trial, and show the assignment",
    .usage = "STUDY SUBJECT [OPTION]...",
    .description = "The same subject always gets the same assignment, so it is safe to ask again. "
                   "An id is text: 007 is not 7.",
    .examples = "ocba enrol doses 007 --site leeds --strata severity=mild",
    .flags = {ENROL_FLAGS, STRATA_FLAGS, JSON_FLAGS, CONNECTION_FLAGS},
    .least_operands = 2,
    .most_operands = 2,
    .run = enrol,
};

static int send_for_subject(const struct arguments *arguments, const char *method, const char *rest,
                            void (*print)(const json_t *reply))
{
    json_t *body = body_with_values(arguments, arguments->command->flags[0]);
    if (!body)
        return EXIT_USAGE;
    struct buffer path = subject_path(arguments->operands[0], arguments->operands[1], rest);
    return show(arguments, ask(arguments, method, path, body), print);
}

static void print_outcome(const json_t *subject)
{
    const char *id = field_text(subject, "subject");
    char *values = values_in_words(subject);
    if (!strcmp(field_text(subject, "state"), "missing"))
        say("The outcome of subject %s is missing: %s", id, field_text(subject, "missing"));
    else
        say("The outcome of subject %s is %s.", id, values);
    if (json_is_true(json_object_get(subject, "outcome_after_unblinding")))
        say("It came after the subject was unblinded, and is marked so.");
    free(values);
}

static const struct flag OUTCOME_FLAGS[] = {
    {"value", FLAG_LIST, "[OUTPUT=]X", "the outcome; with several outputs, once for each"},
    {"missing", FLAG_TEXT, "REASON", "why there will be none"},
    {0},
};

static int outcome(const struct arguments *arguments)
{
    if (flag_given(arguments, "value") == flag_given(arguments, "missing"))
        return usage_error("give either --value or --missing");
    return send_for_subject(arguments, "PUT", "/outcome", print_outcome);
}

const struct command OUTCOME_COMMAND = {
    .name = "outcome",
    .summary = "Report a subject's outcome",
    .usage = "STUDY SUBJECT (--value X | --missing REASON) [OPTION]...",
    .description = "To change a value that is already in, see ocba correct.",
    .examples = "ocba outcome doses 007 --value 4.1\n"
                "ocba outcome doses 008 --missing 'withdrew consent'",
    .flags = {OUTCOME_FLAGS, JSON_FLAGS, CONNECTION_FLAGS},
    .least_operands = 2,
    .most_operands = 2,
    .run = outcome,
};

/* What needs attention, or else why the outcome is missing. */
static void add_note(struct columns *table, const json_t *subject)
{
    const char *note = field_text(subject, "missing"), *blind = "";
    if (json_is_true(json_object_get(subject, "overdue")))
        note = "overdue";
    if (json_is_true(json_object_get(subject, "outcome_after_unblinding")))
        blind = "outcome after unblinding";
    else if (json_is_true(json_object_get(subject, "unblinded")))
        blind = "unblinded";
    columns_cell(table, "%s%s%s", blind, *blind && *note ? "; " : "", note);
}

static void add_outcome(struct columns *table, const json_t *subject)
{
    if (json_object_size(json_object_get(subject, "values")) < 2) {
        columns_fields(table, subject, "value", NULL);
        return;
    }
    char *values = values_in_words(subject);
    columns_cell(table, "%s", values);
    free(values);
}

static void print_subjects(const json_t *reply)
{
    const json_t *subjects = json_object_get(reply, "subjects");
    if (!json_array_size(subjects)) {
        say("There are no such subjects.");
        return;
    }
    struct columns table = {0};
    columns_headings(&table, ALIGN_LEFT, "subject", "site", "design", "code", "state", NULL);
    columns_heading(&table, "value", ALIGN_RIGHT);
    columns_headings(&table, ALIGN_LEFT, "enrolled", "due", "", NULL);
    size_t i;
    json_t *subject;
    json_array_foreach (subjects, i, subject) {
        columns_fields(&table, subject, "subject", "site", "design", "code", "state", NULL);
        add_outcome(&table, subject);
        columns_cell(&table, "%.10s", field_text(subject, "enrolled_at"));
        columns_cell(&table, "%.10s", field_text(subject, "due_at"));
        add_note(&table, subject);
    }
    columns_print(&table);
}

static const struct flag SUBJECTS_FLAGS[] = {
    {"overdue", FLAG_SWITCH, NULL, "only those whose outcome is overdue"},
    {0},
};

static int subjects(const struct arguments *arguments)
{
    const char *route = flag_given(arguments, "overdue") ? "/subjects?overdue=true" : "/subjects";
    return show(arguments,
                ask_list(arguments, study_path(arguments->operands[0], route), "subjects"),
                print_subjects);
}

const struct command SUBJECTS_COMMAND = {
    .name = "subjects",
    .summary = "List a trial's subjects",
    .usage = "STUDY [OPTION]...",
    .description = "A site's token shows its own subjects only, and a monitor's shows no design or "
                   "outcome. Dates are in UTC.",
    .flags = {SUBJECTS_FLAGS, JSON_FLAGS, CONNECTION_FLAGS},
    .least_operands = 1,
    .most_operands = 1,
    .database = READS_DATABASE,
    .run = subjects,
};

static int unblind(const struct arguments *arguments)
{
    return send_for_subject(arguments, "POST", "/unblindings", print_assignment);
}

const struct command UNBLIND_COMMAND = {
    .name = "unblind",
    .summary = "Show one subject's design in an emergency",
    .usage = "STUDY SUBJECT --reason TEXT [OPTION]...",
    .description = "The audit trail records who asked, when and why.",
    .flags = {REQUIRED_REASON_FLAGS, JSON_FLAGS, CONNECTION_FLAGS},
    .least_operands = 2,
    .most_operands = 2,
    .run = unblind,
};

static void print_codes(const json_t *reply)
{
    const json_t *codes = json_object_get(reply, "codes");
    struct columns table = {0};
    columns_headings(&table, ALIGN_LEFT, "code", "site", "design", "params", "", NULL);
    for (size_t i = 0; i < json_array_size(codes); i++) {
        const json_t *code = json_array_get(codes, i);
        columns_fields(&table, code, "code", "site", "design", "params", NULL);
        columns_cell(&table, "%s", json_is_true(json_object_get(code, "closed")) ? "CLOSED" : "");
    }
    columns_print(&table);
}

static int codes(const struct arguments *arguments)
{
    struct buffer path = study_path(arguments->operands[0], "/codes");
    if (arguments->operand_count == 1)
        return show(arguments, ask_list(arguments, path, "codes"), print_codes);
    path_segment(&path, arguments->operands[1]);
    json_t *code = ask(arguments, "GET", path, NULL);
    return show(arguments, code ? json_pack("{s[o]}", "codes", code) : NULL, print_codes);
}

const struct command CODES_COMMAND = {
    .name = "codes",
    .summary = "List the design behind each code of a blinded trial",
    .usage = "STUDY [CODE] [OPTION]...",
    .description = "For the pharmacist. Given a code, it looks up that one alone, which is all "
                   "that a dispenser may do. A design that has been closed is marked.",
    .flags = {JSON_FLAGS, CONNECTION_FLAGS},
    .least_operands = 1,
    .most_operands = 2,
    .run = codes,
};
