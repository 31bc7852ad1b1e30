/* The state of a worker. A task is a lease that it holds, and a slot is a place for one command to
 * run: there are --jobs of them. A trade is a request that gives results and takes leases.
 *
 * One thread runs everything and never blocks. worker.c waits for events, slots.c runs commands,
 * requests.c chooses the one request that may be in flight, and replies.c acts on its answer. Times
 * are in seconds, by worker->now. */
#ifndef CLI_WORK_WORKER_H
#define CLI_WORK_WORKER_H

#include "cli/work/command/run.h"
#include "cli/work/health.h"
#include "cli/work/work.h"

#include <sys/queue.h>

enum task_state {
    TASK_WAITING, /* for a slot */
    TASK_RUNNING,
    TASK_SUCCEEDED, /* its result is still to be delivered */
    TASK_FAILED,    /* its failure is still to be reported */
    TASK_UNWANTED,  /* it is to be given back */
};

/* A lease that this worker holds. Only the reply to a request removes it. */
struct task {
    TAILQ_ENTRY(task) link;
    json_t *lease;
    enum task_state state;
    double since; /* in this state */
    double renew_at;
    json_t *result;  /* once it has succeeded: see results/result.h */
    double duration; /* of its run */
    bool timed_out;  /* so its result is that of --timeout-value */
    char *error;     /* once it has failed */
    bool signalled;  /* it failed from a signal that may be on its way to the worker too */
};

TAILQ_HEAD(task_list, task);

struct slot {
    struct run run;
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

/* The loop wakes at least this often. */
#define LONGEST_SLEEP 0.5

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

struct worker {
    struct work_options options;
    struct client *client;
    struct simulator *simulator;
    int poller;
    double now, wake_at;      /* on a clock that stands still while the worker is suspended */
    double suspended_seconds; /* by which that clock is behind seconds_now() */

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
    long long timeouts_scored;         /* of the results, those that --timeout-value gave */
    bool was_absent[OCBA_MAX_OUTPUTS]; /* the user was told that a result lacked this output */
};

/* worker.c */
/* Starts no more commands, and gives the leases back. The first failure sets the exit status. */
void worker_stop(struct worker *worker, int exit_status);
/* Whether the time has come. If not, the loop will wake then. */
bool worker_due(struct worker *worker, double time);

/* suspension.c */
/* Sets worker->now. */
void worker_read_clock(struct worker *worker);
/* Ctrl-Z: stops the commands and this process. Returns when they go on. */
void worker_suspend(struct worker *worker);

/* tasks.c */
/* Takes a lease in hand. `date` is that of the reply that held it. */
void tasks_accept(struct worker *worker, json_t *lease, time_t date);
void task_set_state(struct worker *worker, struct task *task, enum task_state state);
/* From the expires_at of a lease or a renewal, and the date of the reply that held it. */
void task_plan_renewal(struct worker *worker, struct task *task, const json_t *lease, time_t date);
/* Takes over `error`, and counts the failure against the command. */
void task_fail(struct worker *worker, struct task *task, char *error);
/* Its result as the daemon takes it, for the caller to decref. */
json_t *task_observation(const struct task *task);
void task_remove(struct worker *worker, struct task *task);
size_t tasks_count(const struct worker *worker, enum task_state state);
struct task *tasks_first(const struct worker *worker, enum task_state state);

/* slots.c */
/* Call after SIGCHLD. */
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
/* Call when the request in flight has ended. */
void replies_take(struct worker *worker);

/* report.c */
void report_progress(const struct worker *worker);
/* `folder` is the run's, if it was kept, or NULL. */
void report_failure(const struct task *task, const char *cause, const char *folder);
/* Says, once for each, which of the study's outputs the result lacks. */
void report_absent_outputs(struct worker *worker, const json_t *result);
/* Says that the worker gives up on its command. */
void report_broken(const struct worker *worker);
/* Prints how the work ended, and any results that were not delivered. Gives the exit status. */
int report_end(const struct worker *worker);

#endif
