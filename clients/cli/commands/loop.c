/* ocba next and ocba tell: the loop, a step at a time. */
#include "cli/args/input.h"
#include "cli/commands.h"
#include "cli/commands/ask.h"
#include "cli/settings/question_syntax.h"
#include "cli/terminal/columns.h"
#include "cli/terminal/format.h"
#include "cli/terminal/text.h"

#include <stdlib.h>
#include <string.h>

static void print_leases(const json_t *reply)
{
    const json_t *leases = json_object_get(reply, "leases");
    const char *state = field_text(reply, "state");
    if (!json_array_size(leases)) {
        if (!strcmp(state, "finished"))
            say("No work: the study is finished.");
        else
            say("No work now: the study is %s, with %s pending. Ask again in %g s.", state,
                format_count(field_integer(reply, "pending")).text,
                field_number(reply, "retry_after"));
        return;
    }
    struct columns table = {0};
    columns_heading(&table, "lease", ALIGN_RIGHT);
    columns_heading(&table, "design", ALIGN_LEFT);
    columns_headings(&table, ALIGN_RIGHT, "replication", "seed", NULL);
    columns_headings(&table, ALIGN_LEFT, "reason", "expires", "params", NULL);
    for (size_t i = 0; i < json_array_size(leases); i++)
        columns_fields(&table, json_array_get(leases, i), "id", "design", "replication", "seed",
                       "reason", "expires_at", "params", NULL);
    columns_print(&table);
}

static const struct flag NEXT_FLAGS[] = {
    {"count", FLAG_INTEGER, "N", "the most leases to take (default: 1)"},
    {"worker", FLAG_TEXT, "NAME", "who takes them"},
    {0},
};

static int next(const struct arguments *arguments)
{
    json_t *body = body_of(arguments, NEXT_FLAGS, NULL);
    if (!body)
        return EXIT_USAGE;
    return show(arguments,
                ask(arguments, "POST", study_path(arguments->operands[0], "/next"), body),
                print_leases);
}

const struct command NEXT_COMMAND = {
    .name = "next",
    .summary = "Take a lease on the design to run next",
    .usage = "STUDY [OPTION]...",
    .description = "Run the design with the lease's seed, then give the result to ocba tell. A "
                   "lease without a result expires, and is offered again. ocba work does all this "
                   "for a program.",
    .examples = "ocba next ward --count 4",
    .flags = {NEXT_FLAGS, JSON_FLAGS, CONNECTION_FLAGS},
    .least_operands = 1,
    .most_operands = 1,
    .run = next,
};

static const struct flag OBSERVATION_FLAGS[] = {
    {"lease", FLAG_INTEGER, "ID", "the lease that was run"},
    {"design", FLAG_TEXT, "NAME", "the design, for values obtained without a lease"},
    {"value", FLAG_LIST, "[OUTPUT=]X", "the result; with several outputs, once for each"},
    {"key", FLAG_TEXT, "TEXT", "with --design, makes it safe to send the same result twice"},
    {"replication", FLAG_INTEGER, "R",
     "with --design, the replication that gave the result; common seeds need it"},
    {"n", FLAG_INTEGER, "N", "a summary's number of values"},
    {"mean", FLAG_LIST, "[OUTPUT=]X", "their mean"},
    {"variance", FLAG_LIST, "[OUTPUT=]X", "their sample variance"},
    {0},
};

static const struct flag ERROR_FLAGS[] = {
    {"error", FLAG_TEXT, "TEXT", "in place of a result, why the lease failed"},
    {0},
};

static const struct flag SOURCE_FLAGS[] = {
    {"external", FLAG_SWITCH, NULL, "in a trial, the values are of none of its subjects"},
    {"file", FLAG_TEXT, "FILE",
     "many results as JSON, as ocba work prints them; - is standard input"},
    {0},
};

static void print_failed(const json_t *lease)
{
    say("Lease %lld is %s, after attempt %lld.", field_integer(lease, "id"),
        field_text(lease, "state"), field_integer(lease, "attempt"));
}

static int tell_failure(const struct arguments *arguments)
{
    json_t *body = body_of(arguments, ERROR_FLAGS, NULL);
    if (!body)
        return EXIT_USAGE;
    struct buffer path = study_path(arguments->operands[0], "/leases/");
    buffer_printf(&path, "%lld/fail", (long long)flag_integer(arguments, "lease", 0));
    return show(arguments, ask(arguments, "POST", path, body), print_failed);
}

static void print_receipt(const json_t *reply)
{
    long long duplicates = field_integer(reply, "duplicates");
    say("Accepted %s%s%s. The study is %s: %s of %s observed.",
        format_amount(field_integer(reply, "accepted"), "result").text,
        duplicates ? " and skipped " : "",
        duplicates ? format_amount(duplicates, "duplicate").text : "", field_text(reply, "state"),
        format_count(field_integer(reply, "observed")).text,
        format_count(field_integer(reply, "budget")).text);
}

static int tell_results(const struct arguments *arguments, json_t *body)
{
    if (json_is_array(body))
        body = json_pack("{so}", "observations", body);
    if (flag_given(arguments, "external"))
        json_object_set_new(body, "external", json_true());
    json_t *reply =
        ask(arguments, "POST", study_path(arguments->operands[0], "/observations"), body);
    int status = show(arguments, json_incref(reply), print_receipt);
    size_t i;
    json_t *conflict;
    json_array_foreach (json_object_get(reply, "conflicts"), i, conflict) {
        char *stored = values_in_words(conflict);
        status = complain("result %lld of the file was not stored: it already has the value %s",
                          field_integer(conflict, "index") + 1, stored);
        free(stored);
    }
    json_decref(reply);
    return status;
}

/* Whether the flags give one result: a value or a summary, of a lease or of a design. */
static bool gives_one_result(const struct arguments *arguments)
{
    bool says_whose = flag_given(arguments, "lease") != flag_given(arguments, "design");
    bool says_what = flag_given(arguments, "value") != flag_given(arguments, "mean");
    return says_whose && says_what;
}

static int tell(const struct arguments *arguments)
{
    size_t fields = 0;
    for (const struct flag *flag = OBSERVATION_FLAGS; flag->name; flag++)
        fields += flag_given(arguments, flag->name);
    bool file = flag_given(arguments, "file"), error = flag_given(arguments, "error");
    bool lease_alone = flag_given(arguments, "lease") && fields == 1;
    if (error && lease_alone && !file)
        return tell_failure(arguments);
    bool makes_sense = file ? fields == 0 : gives_one_result(arguments);
    if (error || !makes_sense)
        return usage_error("give --lease with --value or --error; --design with --value, or with "
                           "--n, --mean and --variance; or --file alone");
    json_t *body = file ? read_json("--file", flag_text(arguments, "file"))
                        : body_with_values(arguments, OBSERVATION_FLAGS);
    if (!body)
        return file ? EXIT_FAILURE : EXIT_USAGE;
    return tell_results(arguments, body);
}

const struct command TELL_COMMAND = {
    .name = "tell",
    .summary = "Report a result",
    .usage = "STUDY --lease ID --value X\n"
             "STUDY --lease ID --error TEXT\n"
             "STUDY --design NAME --value X [--key TEXT]\n"
             "STUDY --design NAME --n N --mean X --variance X\n"
             "STUDY --file FILE",
    .description = "For a spreadsheet of results, see ocba import.",
    .examples = "ocba tell ward --lease 421 --value 40.7\n"
                "ocba tell ward --lease 422 --value wait=0.2 --value occupancy=81",
    .flags = {OBSERVATION_FLAGS, ERROR_FLAGS, SOURCE_FLAGS, JSON_FLAGS, CONNECTION_FLAGS},
    .least_operands = 1,
    .most_operands = 1,
    .run = tell,
};
