/* Ctrl-Z, a scheduler's suspension and a frozen container. Time spent so counts against nothing:
 * not --timeout, not a run's duration, and not the wait for the daemon. */
#include "cli/terminal/progress.h"
#include "cli/work/worker.h"

#include <math.h>

/* Freezing sends no signal. It shows only as a turn of the loop far longer than any should be. */
static const double LONGEST_TURN = LONGEST_SLEEP + 2;

static sigset_t set_of(int signal_number)
{
    sigset_t set;
    sigemptyset(&set);
    sigaddset(&set, signal_number);
    return set;
}

/* Whether SIGCONT, which the worker blocks, has come since the last call. */
static bool was_continued(void)
{
    sigset_t continued = set_of(SIGCONT);
    return sigtimedwait(&continued, NULL, &(struct timespec){0}) == SIGCONT;
}

/* Nothing tells when in a turn the suspension began, so that whole turn is left out. */
void worker_read_clock(struct worker *worker)
{
    double now = seconds_now() - worker->suspended_seconds;
    if (!was_continued() && now - worker->now <= LONGEST_TURN) {
        worker->now = now;
        return;
    }
    worker->suspended_seconds = seconds_now() - worker->now;
    /* The daemon's clock has gone on. */
    struct task *task;
    TAILQ_FOREACH (task, &worker->tasks, link)
        if (isfinite(task->renew_at))
            task->renew_at = worker->now;
}

static void signal_commands(const struct worker *worker, int signal_number)
{
    for (size_t i = 0; i < worker->options.jobs; i++)
        if (worker->slots[i].run.process.pid)
            process_signal(&worker->slots[i].run.process, signal_number);
}

/* The commands are in groups of their own, which the terminal does not signal. */
void worker_suspend(struct worker *worker)
{
    sigset_t suspension = set_of(SIGTSTP);
    progress_clear();
    signal_commands(worker, SIGSTOP);
    raise(SIGTSTP);
    sigprocmask(SIG_UNBLOCK, &suspension, NULL); /* the process stops here */
    sigprocmask(SIG_BLOCK, &suspension, NULL);
    signal_commands(worker, SIGCONT);
    worker_read_clock(worker);
}
