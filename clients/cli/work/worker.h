/* The state of `ocba work`. One thread runs everything and never blocks: worker.c waits for
 * events, slots.c runs commands, requests.c chooses the one request that may be in flight, and
 * replies.c acts on its answer. Times are from seconds_now(). */
#ifndef CLI_WORK_WORKER_H
#define CLI_WORK_WORKER_H

#include "cli/http/client.h"
#include "cli/work/command/process.h"
#include "cli/work/health.h"

#include <sys/queue.h>

enum task_state { TASK_WAITING, TASK_RUNNING, TASK_SUCCEEDED, TASK_FAILED, TASK_UNWANTED };

/* A lease that this worker holds. Only the reply to a request removes it. */
struct task {
    TAILQ_ENTRY(task) link;
    json_t *lease;
    enum task_state state;
    double since; /* in this state */
    double renew_at;
    double value;
    char *error;
    bool signalled; /* it failed from a signal that may be on its way to the worker too */
};

TAILQ_HEAD(task_list, task);

struct slot {
    struct process process;
    struct task *task; /* NULL once its result is not wanted */
    bool timed_out;
};

enum request_kind {
    REQUEST_NONE,
    REQUEST_TRADE, /* results for leases; either may be none */
    REQUEST_RENEW,
    REQUEST_FAIL,
    REQUEST_RELEASE,
    REQUEST_STATUS,
};

enum { LARGEST_TRADE = 1000 };

/* It is sent again, just as it is, until the daemon answers. */
struct work_request {
    enum request_kind kind;
    struct request http;
    struct buffer path;
    json_t *body;
    struct task *tasks[LARGEST_TRADE];
    size_t task_count, asked;
    bool in_flight;
    int failures;
    double created, send_at;
};

struct work_options {
    const char *study, *name, *field;
    char *const *command;
    size_t jobs;
    double timeout, retry_seconds, first_retry_seconds;
    long long max_failures;
    bool quiet;
};

struct worker {
    struct work_options options;
    struct client *client;
    int poller;
    double now, wake_at;

    struct task_list tasks; /* oldest first */
    struct slot *slots;
    size_t slot_limit;  /* options.jobs, unless the system allows fewer */
    double run_seconds; /* a moving average; infinite until known */
    struct health health;
    char *last_error;

    struct work_request request;
    double ask_at, status_at;
    bool reached;                /* the daemon has answered */
    bool starved;                /* it had no lease to give when last asked */
    json_t *last_trade, *status; /* its last replies to a trade and to a status request, or NULL */

    bool stopping; /* no more commands start, and the leases go back */
    bool cut_off;  /* no more requests are made */
    bool finished; /* the study is */
    int signal, exit_status;
    double stopped_at;
    long long results, failures;
};

/* worker.c */
int worker_run(const struct work_options *options, struct client *client);
void worker_stop(struct worker *worker, int exit_status);
/* Whether the time has come. If not, the loop will wake then. */
bool worker_due(struct worker *worker, double time);

/* tasks.c */
void tasks_accept(struct worker *worker, json_t *lease, time_t date);
void task_set_state(struct worker *worker, struct task *task, enum task_state state);
/* From the expires_at of a lease or a renewal, and the date of the reply that held it. */
void task_plan_renewal(struct worker *worker, struct task *task, const json_t *lease, time_t date);
/* {"lease", "value"}, for the caller to decref. */
json_t *task_observation(const struct task *task);
void task_remove(struct worker *worker, struct task *task);
size_t tasks_count(const struct worker *worker, enum task_state state);
struct task *tasks_first(const struct worker *worker, enum task_state state);

/* slots.c */
void slots_check_exits(struct worker *worker);
/* Ends the jobs that are over or overdue, and starts waiting tasks. */
void slots_advance(struct worker *worker);
/* Ends the task's command, if it has one running, and ignores its result. */
void slots_cancel(struct worker *worker, const struct task *task);
size_t slots_running(const struct worker *worker);

/* requests.c */
/* Sends the most pressing request, if none is in flight. */
void requests_advance(struct worker *worker);
void work_request_clear(struct work_request *request);

/* replies.c */
void replies_take(struct worker *worker);

/* report.c */
void report_progress(const struct worker *worker);
void report_failure(const struct task *task, const char *cause);
void report_broken(const struct worker *worker);
/* Prints how the work ended, and any results that were not delivered. Gives the exit status. */
int report_end(const struct worker *worker);

#endif
