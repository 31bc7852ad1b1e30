/* What a worker tells the person who runs it. */
#include "cli/args/rewording.h"
#include "cli/args/suggestion.h"
#include "cli/commands/status.h"
#include "cli/http/path.h"
#include "cli/status/headline.h"
#include "cli/terminal/format.h"
#include "cli/terminal/progress.h"
#include "cli/terminal/text.h"
#include "cli/work/command/environment.h"
#include "cli/work/worker.h"

#include <stdlib.h>
#include <string.h>

/* The wait for the last status. A worker that was told to go has little time. */
static const double LAST_STATUS_SECONDS = 30, HURRIED_STATUS_SECONDS = 1;

void report_progress(const struct worker *worker)
{
    if (worker->options.quiet || worker->stopping || !worker->last_trade)
        return;
    long long observed = field_integer(worker->last_trade, "observed");
    long long budget = field_integer(worker->last_trade, "budget");
    if (field_integer(worker->status, "observed") > observed)
        observed = field_integer(worker->status, "observed");
    struct buffer text = {0};
    buffer_printf(&text, "%s of %s", format_count(observed).text, format_count(budget).text);
    if (worker->request.failures)
        buffer_text(&text, ", waiting for the daemon");
    else if (!strcmp(field_text(worker->last_trade, "state"), "paused"))
        buffer_text(&text, ", paused");
    if (worker->failures)
        buffer_printf(&text, ", %s failed here", format_count(worker->failures).text);
    if (worker->timeouts_scored)
        buffer_printf(&text, ", %s timed out here", format_count(worker->timeouts_scored).text);
    if (status_has_probability(worker->status))
        buffer_printf(&text, ", PCS %s", status_pcs(worker->status).text);
    if (*field_text(worker->status, "best"))
        buffer_printf(&text, ", leader %s", field_text(worker->status, "best"));
    progress_show((double)observed / (double)budget, "%s", text.data);
    buffer_free(&text);
}

/* A task's error is standard error and then the cause. Of the former, the last line says most. */
static void add_last_words(struct buffer *out, const char *error)
{
    const char *end = error ? strrchr(error, '\n') : NULL;
    if (!end)
        return;
    const char *line_break = memrchr(error, '\n', end - error);
    const char *start = line_break ? line_break + 1 : error;
    buffer_printf(out, ": %.*s", (int)(end - start), start);
}

void report_failure(const struct task *task, const char *cause, const char *folder)
{
    struct buffer text = {0};
    buffer_text(&text, cause);
    add_last_words(&text, task->error);
    if (folder)
        buffer_printf(&text, " (its files are in %s)", folder);
    complain("design \"%s\", seed %lld, attempt %lld: %s", field_text(task->lease, "design"),
             field_integer(task->lease, "seed"), lease_try(task->lease), text.data);
    buffer_free(&text);
}

void report_absent_outputs(struct worker *worker, const json_t *result)
{
    const struct sources *sources = &worker->simulator->sources;
    const json_t *values = json_object_get(result, "values");
    for (size_t i = 0; values && i < sources->count; i++)
        if (!json_object_get(values, sources->items[i].output) && !worker->was_absent[i]) {
            worker->was_absent[i] = true;
            complain("a run gave no value for the output %s", sources->items[i].output);
        }
}

void report_broken(const struct worker *worker)
{
    complain("giving up: the command failed %lld times in a row%s. The last failure:",
             worker->health.failures, worker->health.worked_on ? "" : " and never gave a result");
    say_quoted(stderr, worker->last_error);
    complain("mend the command and run it again. If only some designs fail, close them, or give "
             "--max-failures 0");
}

static bool print_undelivered(const struct worker *worker)
{
    json_t *items = json_array();
    const struct task *task;
    TAILQ_FOREACH (task, &worker->tasks, link)
        if (task->state == TASK_SUCCEEDED)
            json_array_append_new(items, task_observation(task));
    size_t count = json_array_size(items);
    json_t *body = json_pack("{so}", "observations", items);
    if (count) {
        struct buffer text = {0};
        text_of_json(&text, body);
        complain("%zu %s not delivered. Save the line on standard output to a file, and send it "
                 "with: ocba tell %s --file FILE%s",
                 count, count == 1 ? "result was" : "results were", worker->options.study,
                 suggestion_flags());
        say("%s", text.data);
        buffer_free(&text);
    }
    json_decref(body);
    return count > 0;
}

/* NULL if the worker's token may not read it, or the daemon does not answer. */
static json_t *last_status(const struct worker *worker)
{
    if (!worker->status || worker->cut_off)
        return NULL;
    struct buffer path = study_path(worker->options.study, "");
    struct request request = {
        .method = "GET",
        .path = path.data,
        .timeout = worker->signal ? HURRIED_STATUS_SECONDS : LAST_STATUS_SECONDS,
    };
    struct reply reply;
    json_t *status = client_try(worker->client, &request, &reply) ? json_incref(reply.json) : NULL;
    json_decref(reply.json);
    buffer_free(&path);
    return status;
}

static void print_answer(const struct worker *worker, const json_t *status)
{
    if (status)
        status_print_summary(status);
    else
        say("%s is finished: %s of %s observed.", worker->options.study,
            format_count(field_integer(worker->last_trade, "observed")).text,
            format_count(field_integer(worker->last_trade, "budget")).text);
    say("This worker gave %s and had %s.", format_amount(worker->results, "result").text,
        format_amount(worker->failures, "failure").text);
}

static void complain_of_warning(const json_t *warning)
{
    struct buffer text = {0};
    reword_warning(&text, json_is_string(warning) ? json_string_value(warning) : "");
    complain("warning: %s", text.data);
    buffer_free(&text);
}

/* The answer holds the warnings. Without it they are still printed, however quiet the worker. */
static void conclude(const struct worker *worker)
{
    json_t *status = last_status(worker), *warning;
    size_t i;
    if (worker->signal || worker->options.quiet)
        json_array_foreach (json_object_get(status, "warnings"), i, warning)
            complain_of_warning(warning);
    else
        print_answer(worker, status);
    json_decref(status);
}

int report_end(const struct worker *worker)
{
    progress_clear();
    if (print_undelivered(worker))
        return EXIT_FAILURE;
    if (!TAILQ_EMPTY(&worker->tasks))
        complain("some leases could not be given back; they will expire");
    if (!strcmp(field_text(worker->last_trade, "finish_reason"), "no_open_designs")) {
        complain("%s has no open design left: each one is closed, or was set aside because it kept "
                 "failing. Mend the command, then: ocba reopen %s --all%s",
                 worker->options.study, worker->options.study, suggestion_flags());
        say_quoted(stderr, worker->last_error);
        return EXIT_FAILURE;
    }
    if (worker->timeouts_scored)
        complain("%s timed out, and got the value of --timeout-value",
                 format_amount(worker->timeouts_scored, "run").text);
    if (worker->exit_status != EXIT_SUCCESS)
        return worker->exit_status;
    if (worker->signal && !worker->options.quiet)
        complain("stopped by a signal after %s", format_amount(worker->results, "result").text);
    if (!worker->options.caller_concludes)
        conclude(worker);
    return EXIT_SUCCESS;
}
