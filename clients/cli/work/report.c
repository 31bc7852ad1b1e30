/* What a worker tells the person who runs it. */
#include "cli/commands/status.h"
#include "cli/http/path.h"
#include "cli/terminal/format.h"
#include "cli/terminal/progress.h"
#include "cli/terminal/text.h"
#include "cli/work/worker.h"

#include <stdlib.h>
#include <string.h>

static const double LAST_STATUS_SECONDS = 30;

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
    if (json_is_number(json_object_get(worker->status, "pcs")))
        buffer_printf(&text, ", PCS %s", status_pcs(worker->status).text);
    if (*field_text(worker->status, "best"))
        buffer_printf(&text, ", leader %s", field_text(worker->status, "best"));
    progress_show((double)observed / (double)budget, "%s", text.data);
    buffer_free(&text);
}

void report_failure(const struct task *task, const char *cause)
{
    /* The error is standard error and then the cause. The last line before the cause says most. */
    const char *end = strrchr(task->error, '\n'), *start = end;
    while (start && start > task->error && start[-1] != '\n')
        start--;
    complain("design \"%s\", seed %lld, attempt %lld: %s%s%.*s", field_text(task->lease, "design"),
             field_integer(task->lease, "seed"), field_integer(task->lease, "attempt"), cause,
             end ? ": " : "", (int)(end - start), end ? start : "");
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
                 "with: ocba tell %s --file FILE",
                 count, count == 1 ? "result was" : "results were", worker->options.study);
        say("%s", text.data);
        buffer_free(&text);
    }
    json_decref(body);
    return count > 0;
}

static void print_outcome(const struct worker *worker)
{
    struct buffer path = study_path(worker->options.study, "");
    struct request request = {.method = "GET", .path = path.data, .timeout = LAST_STATUS_SECONDS};
    struct reply reply = {0};
    if (worker->status && client_try(worker->client, &request, &reply))
        status_print_summary(reply.json);
    else
        say("%s is finished: %s of %s observed.", worker->options.study,
            format_count(field_integer(worker->last_trade, "observed")).text,
            format_count(field_integer(worker->last_trade, "budget")).text);
    say("This worker gave %s and had %s.", format_amount(worker->results, "result").text,
        format_amount(worker->failures, "failure").text);
    json_decref(reply.json);
    buffer_free(&path);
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
                 "failing. Mend the command, then: ocba reopen %s --all",
                 worker->options.study, worker->options.study);
        say_quoted(stderr, worker->last_error);
        return EXIT_FAILURE;
    }
    if (worker->exit_status != EXIT_SUCCESS || worker->options.quiet)
        return worker->exit_status;
    if (worker->signal)
        complain("stopped by a signal after %s", format_amount(worker->results, "result").text);
    else
        print_outcome(worker);
    return EXIT_SUCCESS;
}
