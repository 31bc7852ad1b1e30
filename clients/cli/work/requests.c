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

struct choice {
    enum request_kind kind;
    struct task *task;
    double due;
};

/* None soon after a failure: the retries of a batch come back together, and the daemon would take
 * them for a design that always fails. */
static size_t leases_ahead(const struct worker *worker)
{
    double observed = (double)field_integer(worker->standing, "observed");
    double left = (double)field_integer(worker->standing, "budget") - observed;
    double quick =
        (double)worker->job_limit * floor(BATCH_SECONDS / fmax(worker->run_seconds, 1e-4));
    double harmless = LARGEST_SHARE_AHEAD * fmax(fmin(observed, 4 * left), 0);
    return worker->health.wary_for ? 0 : (size_t)fmin(fmin(quick, harmless), LARGEST_TRADE);
}

static size_t leases_wanted(const struct worker *worker)
{
    size_t room = worker->job_limit + leases_ahead(worker);
    size_t held = jobs_running(worker) + tasks_count(worker, TASK_WAITING);
    if (worker->stopping || health_is_broken(&worker->health) || held >= room)
        return 0;
    return room - held < LARGEST_TRADE ? room - held : LARGEST_TRADE;
}

static void consider(struct choice *best, enum request_kind kind, struct task *task, double due)
{
    if (due < best->due)
        *best = (struct choice){kind, task, due};
}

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

static void prepare_trade(struct worker *worker, struct work_request *errand)
{
    json_t *items = json_array();
    struct task *task;
    TAILQ_FOREACH (task, &worker->tasks, link)
        if (task->state == TASK_SUCCEEDED && errand->task_count < LARGEST_TRADE) {
            errand->tasks[errand->task_count++] = task;
            json_array_append_new(items, task_observation(task));
        }
    errand->asked = leases_wanted(worker);
    errand->body = json_pack("{ss}", "worker", worker->options.name);
    buffer_text(&errand->path, errand->task_count ? "/observations" : "/next");
    if (errand->task_count)
        json_object_set(errand->body, "observations", items);
    if (errand->asked) {
        json_object_set_new(errand->body, errand->task_count ? "next" : "count",
                            json_integer((json_int_t)errand->asked));
        request_set_key(&errand->request);
    }
    json_decref(items);
}

static void prepare_lease_errand(struct work_request *errand, struct task *task)
{
    static const char *const VERBS[] = {
        [REQUEST_RENEW] = "renew", [REQUEST_FAIL] = "fail", [REQUEST_RELEASE] = "release"};
    errand->tasks[errand->task_count++] = task;
    buffer_printf(&errand->path, "/leases/%lld/%s", field_integer(task->lease, "id"),
                  VERBS[errand->kind]);
    errand->body = json_pack("{sI}", "attempt", field_integer(task->lease, "attempt"));
    if (errand->kind == REQUEST_FAIL)
        json_object_set_new(errand->body, "error", json_string(task->error));
    if (errand->kind != REQUEST_RENEW)
        request_set_key(&errand->request);
}

static void prepare(struct worker *worker, struct choice choice)
{
    struct work_request *errand = &worker->errand;
    errand->kind = choice.kind;
    errand->created = errand->send_at = worker->now;
    errand->path = study_path(worker->options.study, "");
    if (choice.task)
        prepare_lease_errand(errand, choice.task);
    else if (choice.kind == REQUEST_TRADE)
        prepare_trade(worker, errand);
    errand->request.method = errand->body ? "POST" : "GET";
    errand->request.path = errand->path.data;
    errand->request.json = errand->body;
    errand->request.timeout = REQUEST_SECONDS;
}

void requests_advance(struct worker *worker)
{
    struct work_request *errand = &worker->errand;
    if (worker->cut_off || errand->in_flight)
        return;
    if (errand->kind == REQUEST_NONE) {
        struct choice choice = choose(worker);
        if (!worker_due(worker, choice.due))
            return;
        prepare(worker, choice);
    }
    if (worker_due(worker, errand->send_at)) {
        client_start(worker->client, &errand->request);
        errand->in_flight = true;
    }
}

void work_request_clear(struct work_request *errand)
{
    buffer_free(&errand->path);
    json_decref(errand->body);
    *errand = (struct work_request){0};
}
