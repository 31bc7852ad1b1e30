/* Choosing and sending the next request. Whatever has been due longest goes first, so that neither
 * renewals nor results can starve the other. */
#include "cli/http/path.h"
#include "cli/terminal/text.h"
#include "cli/work/worker.h"

#include <math.h>

static const double REQUEST_SECONDS = 30;
/* Quick replications are fetched, and their results sent, about this much work at a time. */
static const double BATCH_SECONDS = 0.25;
/* Leases taken ahead are chosen without the results before them. Kept to this share of what has
 * been observed and of what is left, they hardly change the allocation or delay the end. */
static const double LARGEST_SHARE_AHEAD = 0.05;
static const double DOUBT_SECONDS = 10, SIGNAL_SECONDS = 1;

/* A request that could be sent, and from when. */
struct choice {
    enum request_kind kind;
    struct task *task;
    double due;
};

/* How many leases to hold beyond those that are running. None soon after a failure: the retries of
 * a batch come back together, and the daemon would take them for a design that always fails. */
static size_t leases_ahead(const struct worker *worker)
{
    double observed = (double)field_integer(worker->last_trade, "observed");
    double left = (double)field_integer(worker->last_trade, "budget") - observed;
    double quick =
        (double)worker->slot_limit * floor(BATCH_SECONDS / fmax(worker->run_seconds, 1e-4));
    double harmless = LARGEST_SHARE_AHEAD * fmax(fmin(observed, 4 * left), 0);
    return worker->health.wary_for ? 0 : (size_t)fmin(fmin(quick, harmless), LARGEST_TRADE);
}

static size_t leases_wanted(const struct worker *worker)
{
    size_t room = worker->slot_limit + leases_ahead(worker);
    size_t held = slots_running(worker) + tasks_count(worker, TASK_WAITING);
    if (worker->stopping || health_is_broken(&worker->health) || held >= room)
        return 0;
    return room - held < LARGEST_TRADE ? room - held : LARGEST_TRADE;
}

static void consider(struct choice *best, enum request_kind kind, struct task *task, double due)
{
    if (due < best->due)
        *best = (struct choice){kind, task, due};
}

/* When to report a failure. One from a signal waits to see whether the worker gets it too. */
static double failure_due(const struct worker *worker, const struct task *task)
{
    if (worker->stopping)
        return task->since;
    bool learning = health_in_doubt(&worker->health) && !worker->starved;
    if (learning || health_is_broken(&worker->health))
        return task->since + DOUBT_SECONDS;
    return task->since + (task->signalled ? SIGNAL_SECONDS : 0);
}

static struct choice choose(const struct worker *worker)
{
    struct choice best = {.due = INFINITY};
    bool running_low = tasks_count(worker, TASK_WAITING) <= leases_ahead(worker) / 4;
    struct task *task;
    TAILQ_FOREACH (task, &worker->tasks, link) {
        if (task->state == TASK_SUCCEEDED)
            consider(&best, REQUEST_TRADE, NULL, task->since + (running_low ? 0 : BATCH_SECONDS));
        else if (task->state == TASK_UNWANTED)
            consider(&best, REQUEST_RELEASE, task, task->since);
        else
            consider(&best, REQUEST_RENEW, task, task->renew_at);
        if (task->state == TASK_FAILED)
            consider(&best, REQUEST_FAIL, task, failure_due(worker, task));
    }
    if (!worker->stopping)
        consider(&best, REQUEST_STATUS, NULL, worker->status_at);
    /* Asking comes after all that is due, so that the leases we fail are on offer again. */
    if (best.due > worker->now && running_low && leases_wanted(worker))
        consider(&best, REQUEST_TRADE, NULL, worker->ask_at);
    if (worker->stopping && tasks_first(worker, TASK_SUCCEEDED))
        best = (struct choice){REQUEST_TRADE, NULL, worker->now};
    return best;
}

static void prepare_trade(struct worker *worker, struct work_request *request)
{
    json_t *items = json_array();
    struct task *task;
    TAILQ_FOREACH (task, &worker->tasks, link)
        if (task->state == TASK_SUCCEEDED && request->task_count < LARGEST_TRADE) {
            request->tasks[request->task_count++] = task;
            json_array_append_new(items, task_observation(task));
        }
    request->asked = leases_wanted(worker);
    request->body = json_pack("{ss}", "worker", worker->options.name);
    buffer_text(&request->path, request->task_count ? "/observations" : "/next");
    if (request->task_count)
        json_object_set(request->body, "observations", items);
    if (request->asked) {
        json_object_set_new(request->body, request->task_count ? "next" : "count",
                            json_integer((json_int_t)request->asked));
        request_set_key(&request->http);
    }
    json_decref(items);
}

static void prepare_lease_request(struct work_request *request, struct task *task)
{
    static const char *const VERBS[] = {
        [REQUEST_RENEW] = "renew", [REQUEST_FAIL] = "fail", [REQUEST_RELEASE] = "release"};
    request->tasks[request->task_count++] = task;
    buffer_printf(&request->path, "/leases/%lld/%s", field_integer(task->lease, "id"),
                  VERBS[request->kind]);
    request->body = json_pack("{sI}", "attempt", field_integer(task->lease, "attempt"));
    if (request->kind == REQUEST_FAIL)
        json_object_set_new(request->body, "error", json_string(task->error));
    if (request->kind != REQUEST_RENEW)
        request_set_key(&request->http);
}

static void prepare(struct worker *worker, struct choice choice)
{
    struct work_request *request = &worker->request;
    request->kind = choice.kind;
    request->created = request->send_at = worker->now;
    request->path = study_path(worker->options.study, "");
    if (choice.task)
        prepare_lease_request(request, choice.task);
    else if (choice.kind == REQUEST_TRADE)
        prepare_trade(worker, request);
    request->http.method = request->body ? "POST" : "GET";
    request->http.path = request->path.data;
    request->http.json = request->body;
    request->http.timeout = REQUEST_SECONDS;
}

void requests_advance(struct worker *worker)
{
    struct work_request *request = &worker->request;
    if (worker->cut_off || request->in_flight)
        return;
    if (request->kind == REQUEST_NONE) {
        struct choice choice = choose(worker);
        if (!worker_due(worker, choice.due))
            return;
        prepare(worker, choice);
    }
    if (worker_due(worker, request->send_at)) {
        client_start(worker->client, &request->http);
        request->in_flight = true;
    }
}

void work_request_clear(struct work_request *request)
{
    buffer_free(&request->path);
    json_decref(request->body);
    *request = (struct work_request){0};
}
