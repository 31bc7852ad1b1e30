/* ocba status and ocba list */
#include "cli/commands/status.h"

#include "cli/args/rewording.h"
#include "cli/commands.h"
#include "cli/commands/ask.h"
#include "cli/status/advice.h"
#include "cli/status/choice.h"
#include "cli/status/headline.h"
#include "cli/status/tables.h"
#include "cli/status/trial.h"
#include "cli/terminal/columns.h"
#include "cli/terminal/text.h"
#include "common/base/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { PAGE_WIDTH = 80 };
static const double LEAST_SAVING_SHOWN = 1.1;

struct figure status_pcs(const json_t *status)
{
    if (!status_has_probability(status))
        return format_pcs(NAN, NAN);
    struct figure pcs = format_pcs(field_number(status, "pcs"), field_number(status, "log10_pfs"));
    if (!json_is_true(json_object_get(status, "pcs_is_bound")))
        return pcs;
    struct figure bound;
    snprintf(bound.text, sizeof bound.text, ">= %.40s", pcs.text);
    return bound;
}

static const char *state_in_words(const json_t *status)
{
    static const char *const WORDS[][2] = {
        {"budget", "finished (the budget is spent)"},
        {"pcs", "finished (the PCS stop is met)"},
        {"confidence", "finished (the confidence stop is met)"},
        {"no_open_designs", "finished (no design is left open)"},
        {"futility", "finished (the futility stop is met)"},
        {"ended", "finished (it was ended early)"},
        {"draining", "draining (waiting for pending work)"},
    };
    const char *state = field_text(status, "state");
    const char *key = strcmp(state, "finished") ? state : field_text(status, "finish_reason");
    for (size_t i = 0; i < COUNT_OF(WORDS); i++)
        if (!strcmp(key, WORDS[i][0]))
            return WORDS[i][1];
    return state;
}

void status_print_state(const json_t *status)
{
    struct buffer extras = {0};
    long long pending = field_integer(status, "pending");
    long long waiting = field_integer(status, "waiting");
    long long failures = field_integer(status, "failures");
    buffer_text(&extras, "");
    if (pending > waiting)
        buffer_printf(&extras, ", %s pending", format_count(pending - waiting).text);
    if (waiting)
        buffer_printf(&extras, ", %s waiting for a worker", format_count(waiting).text);
    if (failures)
        buffer_printf(&extras, ", %s", format_amount(failures, "failure").text);
    if (json_is_true(json_object_get(status, "locked")))
        buffer_text(&extras, ". It is locked");
    say("%s is %s: %s of %s observed%s.", field_text(status, "name"), state_in_words(status),
        format_count(field_integer(status, "observed")).text,
        format_count(field_integer(status, "budget")).text, extras.data);
    buffer_free(&extras);
}

static void print_answer(const json_t *status)
{
    struct buffer headline = {0};
    headline_write(&headline, status);
    say("%s", headline.data);
    buffer_free(&headline);
    double saving = field_number(json_object_get(status, "pairing"), "saving");
    if (saving >= LEAST_SAVING_SHOWN)
        say("With common seeds, differences are %.*f times less noisy (in variance) than with "
            "separate seeds.",
            saving < 10 ? 1 : 0, saving);
}

void status_print_summary(const json_t *status)
{
    status_print_state(status);
    print_trial_progress(status);
    advice_print_idleness(status);
    print_answer(status);
    advice_print_doubt(status);
    double more = field_number(status, "estimated_samples_to_stop");
    if (more > 0)
        say("Estimate: the stop needs about %s more samples.",
            more < 1e15 ? format_count((long long)ceil(more)).text : format_number(more, 0).text);
    size_t i;
    json_t *warning;
    json_array_foreach (json_object_get(status, "warnings"), i, warning) {
        struct buffer text = {0}, safe = {0};
        reword_warning(&text, json_is_string(warning) ? json_string_value(warning) : "");
        text_safe(&safe, text.data);
        print_wrapped(stdout, safe.data, printf("Warning: "), PAGE_WIDTH);
        buffer_free(&safe);
        buffer_free(&text);
    }
}

static void print_designs_left_out(const json_t *status)
{
    long long shown = (long long)json_array_size(json_object_get(status, "designs"));
    long long count = field_integer(status, "design_count");
    long long matching = field_integer(status, "matching_designs");
    if (json_object_get(status, "matching_designs"))
        say("%s of %s designs match%s. The selected are shown in any case.",
            format_count(matching).text, format_count(count).text,
            shown < matching ? "; --all shows every one" : "");
    else if (shown < count)
        say("These are %lld of %s designs; --all shows every one.", shown,
            format_count(count).text);
}

static void print_status(const json_t *status)
{
    status_print_summary(status);
    putchar('\n');
    print_designs_table(status);
    print_designs_left_out(status);
    print_control_table(status);
    const char *param = field_text(json_object_get(status, "objective"), "param");
    bool several = json_array_size(json_object_get(status, "outputs")) > 1;
    say("The %s %s%s%s is best. The rule is %s.",
        strcmp(field_text(status, "goal"), "max") ? "lowest" : "highest", *param ? param : "mean",
        several && !*param ? " of " : "", several ? field_text(status, "objective") : "",
        field_text(status, "rule"));
    if (json_is_true(json_object_get(status, "common_seeds")))
        say("Designs are compared on the replications that they share, not by these means.");
}

static void print_last_failure(struct client *client, const char *study)
{
    struct buffer path = study_path(study, "/failures?limit=1");
    json_t *page = client_call(client, "GET", path.data, NULL);
    const json_t *failure = json_array_get(json_object_get(page, "failures"), 0);
    if (failure) {
        say("Last failure, of %s at %s on %s:", field_text(failure, "design"),
            field_text(failure, "at"),
            *field_text(failure, "worker") ? field_text(failure, "worker") : "an unnamed worker");
        say_quoted(stdout, field_text(failure, "error"));
    }
    json_decref(page);
    buffer_free(&path);
}

int status_show(struct client *client, const struct arguments *arguments, const char *study)
{
    struct buffer path = study_path(study, "");
    json_t *reply = client_call(client, "GET", path.data, NULL);
    int exit_status = EXIT_FAILURE;
    if (reply && choose_designs(client, arguments, reply)) {
        exit_status = show(arguments, json_incref(reply), print_status);
        if (field_integer(reply, "failures") && !flag_given(arguments, "json"))
            print_last_failure(client, study);
    }
    json_decref(reply);
    buffer_free(&path);
    return exit_status;
}

static int status(const struct arguments *arguments)
{
    struct client *client = client_open(arguments);
    int exit_status =
        client ? status_show(client, arguments, arguments->operands[0]) : EXIT_FAILURE;
    client_close(client);
    return exit_status;
}

static const struct flag STATUS_FLAGS[] = {
    {"all", FLAG_SWITCH, NULL,
     "every design (default: the 20 likeliest; with --json the first 1,000)"},
    {"sort", FLAG_TEXT, "FIELD",
     "name, n, pending, mean, variance, p_best, target_share or rank; with - in front, descending"},
    {"where", FLAG_LIST, "PARAM=VALUE", "only the designs with that param; also with != < <= > >="},
    {0},
};

const struct command STATUS_COMMAND = {
    .name = "status",
    .summary = "Show which design leads, and how surely",
    .usage = "STUDY [OPTION]...",
    .description = "PCS is the posterior probability that the leader is the best design. In the "
                   "table, the interval is a credible one for the mean, share is the design's part "
                   "of the observations, and target is the share that would be optimal if the "
                   "estimates were true.",
    .examples = "ocba status staffing --sort -mean\n"
                "ocba status ward --where nurses=3 --where 'beds<=20'",
    .flags = {STATUS_FLAGS, JSON_FLAGS, CONNECTION_FLAGS},
    .least_operands = 1,
    .most_operands = 1,
    .database = READS_DATABASE,
    .run = status,
};

static void add_leader(struct columns *table, const json_t *study)
{
    size_t selected = json_array_size(json_object_get(study, "selected"));
    if (selected > 1)
        columns_cell(table, "%s and %zu more", field_text(study, "best"), selected - 1);
    else if (!*field_text(study, "best") && !isnan(field_number(study, "pcs")))
        columns_cell(table, "(none is feasible)");
    else
        columns_fields(table, study, "best", NULL);
}

static void print_studies(const json_t *reply)
{
    const json_t *studies = json_object_get(reply, "studies");
    if (!json_array_size(studies)) {
        say("There are no studies. Start one with ocba create.");
        return;
    }
    struct columns table = {0};
    columns_headings(&table, ALIGN_LEFT, "study", "kind", "state", NULL);
    columns_headings(&table, ALIGN_RIGHT, "designs", "observed", "budget", "PCS", NULL);
    columns_heading(&table, "leader", ALIGN_LEFT);
    size_t i;
    json_t *study;
    json_array_foreach (studies, i, study) {
        columns_fields(&table, study, "name", "kind", "state", NULL);
        columns_cell(&table, "%s", format_count(field_integer(study, "design_count")).text);
        columns_cell(&table, "%s", format_count(field_integer(study, "observed")).text);
        columns_cell(&table, "%s", format_count(field_integer(study, "budget")).text);
        columns_cell(&table, "%s", status_pcs(study).text);
        add_leader(&table, study);
    }
    columns_print(&table);
}

static int list(const struct arguments *arguments)
{
    return show(arguments, ask_list(arguments, plain_path("/v1/studies"), "studies"),
                print_studies);
}

const struct command LIST_COMMAND = {
    .name = "list",
    .summary = "List the studies",
    .usage = "[OPTION]...",
    .flags = {JSON_FLAGS, CONNECTION_FLAGS},
    .database = READS_DATABASE,
    .run = list,
};
