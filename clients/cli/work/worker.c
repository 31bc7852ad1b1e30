/* The worker's event loop, and how it ends. */
#include "cli/work/worker.h"

#include "cli/terminal/progress.h"
#include "cli/terminal/text.h"
#include "common/base/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/resource.h>
#include <sys/signalfd.h>
#include <unistd.h>

enum { EVENTS_AT_ONCE = 256, SPARE_FILES = 32 };

/* Container engines allow ten seconds between SIGTERM and SIGKILL. */
static const double FAREWELL_SECONDS = 8;

bool worker_due(struct worker *worker, double time)
{
    if (time <= worker->now)
        return true;
    worker->wake_at = fmin(worker->wake_at, time);
    return false;
}

void worker_stop(struct worker *worker, int exit_status)
{
    if (worker->exit_status == EXIT_SUCCESS)
        worker->exit_status = exit_status;
    if (!worker->stopping)
        worker->stopped_at = worker->now;
    worker->stopping = true;
    struct task *task;
    TAILQ_FOREACH (task, &worker->tasks, link) {
        bool shut_down_with_us = task->state == TASK_FAILED && task->signalled && worker->signal;
        if (task->state == TASK_WAITING || task->state == TASK_RUNNING || shut_down_with_us) {
            slots_cancel(worker, task);
            task_set_state(worker, task, TASK_UNWANTED);
        }
    }
}

/* Gives a descriptor from which the signals are read, or -1. Those that were ignored at the start,
 * as under nohup, stay ignored. */
static int catch_signals(void)
{
    static const int STOPS[] = {SIGTERM, SIGINT, SIGHUP, SIGTSTP};
    sigset_t caught;
    sigemptyset(&caught);
    sigaddset(&caught, SIGCHLD);
    sigaddset(&caught, SIGPIPE);
    signal(SIGCHLD, SIG_DFL);
    for (size_t i = 0; i < COUNT_OF(STOPS); i++) {
        struct sigaction before;
        if (sigaction(STOPS[i], NULL, &before) == 0 && before.sa_handler != SIG_IGN)
            sigaddset(&caught, STOPS[i]);
    }
    sigset_t blocked = caught;
    sigaddset(&blocked, SIGCONT); /* for worker_read_clock to find */
    sigprocmask(SIG_BLOCK, &blocked, NULL);
    return signalfd(-1, &caught, SFD_NONBLOCK | SFD_CLOEXEC);
}

static void take_stop_signal(struct worker *worker, int number)
{
    /* A second Ctrl-C ends the wait for the daemon. Supervisors repeat SIGTERM by accident. */
    worker->cut_off |= worker->signal && number == SIGINT;
    if (!worker->signal)
        worker->stopped_at = worker->now;
    worker->signal = number;
    worker->request.send_at = worker->now;
    worker_stop(worker, EXIT_SUCCESS);
}

/* A scheduler signals the commands along with the worker. What they print as they go down is no
 * result, so a stop is taken before any exit that came with it. */
static void take_signals(struct worker *worker, int signals)
{
    struct signalfd_siginfo info;
    bool child_ended = false;
    while (read(signals, &info, sizeof info) == sizeof info) {
        if (info.ssi_signo == SIGCHLD)
            child_ended = true;
        else if (info.ssi_signo == SIGTSTP)
            worker_suspend(worker);
        else if (info.ssi_signo != SIGPIPE)
            take_stop_signal(worker, (int)info.ssi_signo);
    }
    if (child_ended)
        slots_check_exits(worker);
}

static void wait_for_events(struct worker *worker, int signals)
{
    worker_read_clock(worker);
    bool answered = client_wait(worker->client, worker->poller, worker->wake_at - worker->now);
    worker_read_clock(worker);
    worker->wake_at = worker->now + LONGEST_SLEEP;
    struct epoll_event events[EVENTS_AT_ONCE];
    int count = epoll_wait(worker->poller, events, EVENTS_AT_ONCE, 0);
    for (int i = 0; i < count; i++)
        if (events[i].data.ptr)
            capture_read(events[i].data.ptr, worker->poller);
        else
            take_signals(worker, signals);
    if (answered)
        replies_take(worker);
}

static bool is_over(struct worker *worker)
{
    if (!worker->stopping)
        return false;
    /* Results are worth the full wait for the daemon, unless we were told to go. */
    bool hurry = worker->signal || !tasks_first(worker, TASK_SUCCEEDED);
    if (hurry && worker_due(worker, worker->stopped_at + FAREWELL_SECONDS))
        return true;
    bool all_said = TAILQ_EMPTY(&worker->tasks) && worker->request.kind == REQUEST_NONE;
    return (all_said || worker->cut_off) && !slots_running(worker);
}

static void make_room_for_files(size_t jobs)
{
    /* With a standard stream closed, a pipe would take its number. */
    for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++)
        if (fcntl(fd, F_GETFD) < 0)
            open("/dev/null", O_RDWR);
    struct rlimit limit;
    rlim_t needed = 2 * jobs + SPARE_FILES;
    if (getrlimit(RLIMIT_NOFILE, &limit) == 0 && limit.rlim_cur < needed) {
        limit.rlim_cur = needed < limit.rlim_max ? needed : limit.rlim_max;
        setrlimit(RLIMIT_NOFILE, &limit);
    }
}

static void worker_free(struct worker *worker)
{
    while (!TAILQ_EMPTY(&worker->tasks))
        task_remove(worker, TAILQ_FIRST(&worker->tasks));
    for (size_t i = 0; i < worker->options.jobs; i++)
        run_free(&worker->slots[i].run, worker->poller);
    work_request_clear(&worker->request);
    json_decref(worker->health.worked_on);
    json_decref(worker->last_trade);
    json_decref(worker->status);
    free(worker->last_error);
    free(worker->slots);
}

static int run_loop(struct worker *worker, int signals)
{
    struct epoll_event event = {.events = EPOLLIN};
    if (epoll_ctl(worker->poller, EPOLL_CTL_ADD, signals, &event) != 0)
        return complain("cannot watch for signals: %s", strerror(errno));
    while (!is_over(worker)) {
        wait_for_events(worker, signals);
        slots_advance(worker);
        requests_advance(worker);
        report_progress(worker);
    }
    return report_end(worker);
}

struct work_outcome worker_run(const struct work_options *options, struct simulator *simulator,
                               struct client *client)
{
    make_room_for_files(options->jobs);
    int signals = catch_signals();
    struct worker worker = {
        .options = *options,
        .client = client,
        .simulator = simulator,
        .now = seconds_now(),
        .poller = epoll_create1(EPOLL_CLOEXEC),
        .slots = allocate(options->jobs, sizeof *worker.slots),
        .slot_limit = options->jobs,
        .run_seconds = INFINITY,
        .health = {.limit = options->max_failures, .jobs = (long long)options->jobs},
    };
    TAILQ_INIT(&worker.tasks);
    int status = run_loop(&worker, signals);
    worker_free(&worker);
    close(worker.poller);
    close(signals);
    /* After Ctrl-C, a script must not go on as if the study were finished. */
    if (worker.signal == SIGINT && !worker.finished)
        status = EXIT_FAILURE;
    return (struct work_outcome){status, worker.finished, worker.signal != 0};
}
