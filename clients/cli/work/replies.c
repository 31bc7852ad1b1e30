/* Acting on the daemon's answer to a request, or on the lack of one. */
#include "cli/terminal/format.h"
#include "cli/terminal/progress.h"
#include "cli/terminal/text.h"
#include "cli/work/worker.h"

#include <math.h>
#include <sodium.h>
#include <stdlib.h>
#include <string.h>

/* A status can be costly for the daemon: a worker spends at most this share of its time on it. */
static const double STATUS_SHARE = 0.05;
static const double SHORTEST_STATUS_PAUSE = 0.5, SHORT_SUPPLY_PAUSE = 0.2;

static void keep(json_t **kept, json_t *reply)
{
    json_decref(*kept);
    *kept = json_incref(reply);
}

static void cut_off(struct worker *worker)
{
    worker->cut_off = true;
    worker_stop(worker, EXIT_FAILURE);
}

static bool have_same_keys(json_t *a, const json_t *b)
{
    const char *key;
    json_t *value;
    json_object_foreach (a, key, value)
        if (!json_object_get(b, key))
            return false;
    return json_object_size(a) == json_object_size(b);
}

/* Finds a placeholder that some design cannot fill before any lease is taken. */
static void check_placeholders(struct worker *worker)
{
    struct buffer mistake = {0};
    size_t i;
    json_t *design, *checked = NULL;
    json_array_foreach (json_object_get(worker->status, "designs"), i, design) {
        json_t *params = json_object_get(design, "params");
        if (mistake.length || strcmp(field_text(design, "state"), "open") != 0 ||
            (checked && have_same_keys(checked, params)))
            continue;
        checked = params;
        json_t *lease = json_pack("{sssO?sisi}", "design", field_text(design, "name"), "params",
                                  params, "seed", -1, "replication", -1);
        simulator_suits(worker->simulator, lease, &mistake);
        json_decref(lease);
    }
    if (mistake.length) {
        complain("%s", mistake.data);
        worker_stop(worker, EXIT_USAGE);
    }
    buffer_free(&mistake);
}

/* The work goes on without a status: a worker's token may not read it. */
static void take_status(struct worker *worker, const struct reply *reply, bool succeeded)
{
    double pause = fmax(fmax(progress_interval(), SHORTEST_STATUS_PAUSE),
                        (worker->now - worker->request.created) / STATUS_SHARE);
    worker->status_at =
        reply->status == 403 || worker->options.quiet ? INFINITY : worker->now + pause;
    bool first = !worker->status;
    if (succeeded)
        keep(&worker->status, reply->json);
    if (succeeded && first)
        check_placeholders(worker);
}

static bool is_needed(const json_t *status, const char *output)
{
    size_t i;
    json_t *constraint;
    json_array_foreach (json_object_get(status, "constraints"), i, constraint)
        if (!strcmp(field_text(constraint, "output"), output))
            return true;
    return !strcmp(field_text(status, "objective"), output);
}

/* The daemon would refuse every run that timed out, which leaves the slow ones out of the means.
 * A worker that may not read the status finds that out only at its first timeout. */
static bool timeout_values_suffice(const struct worker *worker, struct buffer *mistake)
{
    const struct sources *sources = &worker->simulator->sources;
    if (!flag_given(worker->options.arguments, "timeout-value"))
        return true;
    for (const struct source *each = sources->items; each < sources->items + sources->count; each++)
        if (isnan(each->timeout_value) && is_needed(worker->status, each->output)) {
            buffer_printf(mistake, "every result needs %s, so give --timeout-value %s=X too",
                          each->output, each->output);
            return false;
        }
    return true;
}

/* The reply that brings the first leases also names the study's outputs. */
static void learn_outputs(struct worker *worker, const json_t *reply)
{
    struct buffer mistake = {0};
    if (!sources_read(&worker->simulator->sources, worker->options.arguments,
                      json_object_get(reply, "outputs"), field_text(worker->status, "objective"),
                      &mistake) ||
        !timeout_values_suffice(worker, &mistake)) {
        complain("%s", mistake.data);
        worker_stop(worker, EXIT_USAGE);
    }
    buffer_free(&mistake);
}

static void take_trade(struct worker *worker, const struct reply *reply)
{
    const struct work_request *request = &worker->request;
    size_t i;
    json_t *item, *leases = json_object_get(reply->json, "leases");
    json_array_foreach (json_object_get(reply->json, "conflicts"), i, item)
        complain("lease %lld already had a different result, which stands",
                 field_integer(item, "lease"));
    worker->results += (long long)request->task_count;
    for (i = 0; i < request->task_count; i++) {
        if (worker->simulator->sources.named)
            health_note_result(&worker->health, field_text(request->tasks[i]->lease, "design"));
        task_remove(worker, request->tasks[i]);
    }
    if (json_array_size(leases) && !worker->simulator->sources.count)
        learn_outputs(worker, reply->json);
    json_array_foreach (leases, i, item)
        tasks_accept(worker, item, reply->date);
    keep(&worker->last_trade, reply->json);
    if (request->asked) {
        double jitter = 0.75 + randombytes_uniform(500) / 1000.0;
        double pause = fmax(field_number(reply->json, "retry_after"), SHORT_SUPPLY_PAUSE) * jitter;
        worker->starved = !json_array_size(leases);
        worker->ask_at = worker->now + (json_array_size(leases) < request->asked ? pause : 0);
    }
    if (!strcmp(field_text(reply->json, "state"), "finished")) {
        worker->finished = true;
        worker_stop(worker, EXIT_SUCCESS);
    }
}

/* A result may lack an output or be out of range, which is a failure of the command. A daemon
 * restored from a backup may not know a lease. The rest of the batch is sent again. */
static bool take_refused_result(struct worker *worker, const struct reply *reply)
{
    static const char ITEMS[] = "/observations/";
    const char *pointer = field_text(reply->json, "pointer");
    if (reply->status != 422 || strncmp(pointer, ITEMS, strlen(ITEMS)) != 0)
        return false;
    size_t index = strtoul(pointer + strlen(ITEMS), NULL, 10);
    if (index >= worker->request.task_count)
        return false;
    struct task *task = worker->request.tasks[index];
    struct buffer cause = {0};
    buffer_text(&cause, "the result ");
    text_of_json(&cause, json_object_get(task->result,
                                         worker->simulator->sources.named ? "values" : "value"));
    buffer_printf(&cause, " was refused: %s", field_text(reply->json, "detail"));
    report_failure(task, cause.data, NULL);
    if (task->timed_out)
        worker->timeouts_scored--;
    if (strstr(pointer, "/value"))
        task_fail(worker, task, buffer_take(&cause));
    else
        task_remove(worker, task);
    buffer_free(&cause);
    return true;
}

static bool take_lease_reply(struct worker *worker, const struct reply *reply, bool succeeded)
{
    struct task *task = worker->request.tasks[0];
    const char *code = field_text(reply->json, "code");
    bool renewal = worker->request.kind == REQUEST_RENEW;
    if (!succeeded && reply->status != 409 && strcmp(code, "unknown_lease") != 0)
        return false;
    if (renewal && succeeded) {
        task_plan_renewal(worker, task, reply->json, reply->date);
    } else if (renewal && (task->state == TASK_SUCCEEDED ||
                           (task->state == TASK_RUNNING && !strcmp(code, "lease_lost")))) {
        task->renew_at = INFINITY; /* the first result counts, however late */
    } else {
        task_remove(worker, task);
        worker->ask_at = worker->now;
    }
    return true;
}

static bool take_answer(struct worker *worker, const struct reply *reply, bool succeeded)
{
    if (worker->request.kind != REQUEST_TRADE)
        return take_lease_reply(worker, reply, succeeded);
    if (!succeeded)
        return take_refused_result(worker, reply);
    take_trade(worker, reply);
    return true;
}

/* The daemon's messages end in a full stop, and those of the connection do not. */
static void announce_retries(const char *cause, double patience)
{
    size_t length = strlen(cause);
    bool has_full_stop = length && cause[length - 1] == '.';
    complain("%s%s Retrying for up to %s", cause, has_full_stop ? "" : ".",
             format_duration(patience).text);
}

static void plan_retry(struct worker *worker, const struct reply *reply)
{
    struct work_request *request = &worker->request;
    double patience =
        worker->reached ? worker->options.retry_seconds : worker->options.first_retry_seconds;
    double give_up_at = request->created + patience;
    request->in_flight = false;
    if (worker->stopping && TAILQ_EMPTY(&worker->tasks)) {
        worker->cut_off = true;
    } else if (worker->now >= give_up_at) {
        complain("giving up after %s: %s", format_duration(worker->now - request->created).text,
                 reply->message);
        cut_off(worker);
    } else {
        if (!request->failures++)
            announce_retries(reply->message, patience);
        request->send_at =
            fmin(worker->now + reply->retry_after + retry_pause(request->failures), give_up_at);
    }
}

void replies_take(struct worker *worker)
{
    struct reply reply;
    bool succeeded = client_finish(worker->client, &reply);
    /* Work in hand is kept while the study is locked. Without any, there is nothing to wait for. */
    bool locked_out =
        !strcmp(field_text(reply.json, "code"), "locked") && !TAILQ_EMPTY(&worker->tasks);
    bool retry = (reply.transient || locked_out) && worker->request.kind != REQUEST_STATUS;
    if (retry) {
        plan_retry(worker, &reply);
    } else if (worker->request.kind == REQUEST_STATUS) {
        take_status(worker, &reply, succeeded);
    } else if (!take_answer(worker, &reply, succeeded)) {
        complain("%s", reply.message);
        cut_off(worker);
    } else if (worker->request.failures) {
        complain("the daemon answers again");
    }
    if (!retry)
        work_request_clear(&worker->request);
    worker->reached |= succeeded;
    json_decref(reply.json);
}
