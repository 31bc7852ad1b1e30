/* Running the command for each task, and taking what it gives. */
#include "cli/terminal/progress.h"
#include "cli/terminal/text.h"
#include "cli/work/result.h"
#include "cli/work/template.h"
#include "cli/work/worker.h"
#include "common/base/memory.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { STARTS_AT_ONCE = 16 };

/* A lease taken ahead that has not started by then goes back, for another worker to run. */
static const double LONGEST_WAIT = 3;
/* A process stuck in the kernel, as on a dead network mount, keeps its job but not its lease. */
static const double UNKILLABLE_SECONDS = 10;
static const double NEWEST_RUN_WEIGHT = 0.2;

size_t jobs_running(const struct worker *worker)
{
    size_t count = 0;
    for (size_t i = 0; i < worker->options.jobs; i++)
        count += worker->jobs[i].process.pid != 0;
    return count;
}

void jobs_check_exits(struct worker *worker)
{
    for (size_t i = 0; i < worker->options.jobs; i++)
        if (worker->jobs[i].process.pid)
            process_check_exit(&worker->jobs[i].process, worker->now);
}

void jobs_cancel(struct worker *worker, const struct task *task)
{
    for (size_t i = 0; task->state == TASK_RUNNING && i < worker->options.jobs; i++)
        if (worker->jobs[i].task == task) {
            process_terminate(&worker->jobs[i].process, worker->now);
            worker->jobs[i].task = NULL;
        }
}

static void take_value(struct worker *worker, struct task *task)
{
    double seconds = worker->now - task->since, mean = worker->run_seconds;
    worker->run_seconds = isinf(mean) ? seconds : mean + NEWEST_RUN_WEIGHT * (seconds - mean);
    task_set_state(worker, task, TASK_SUCCEEDED);
    health_note_result(&worker->health, field_text(task->lease, "design"));
}

static bool ended_by_shutdown(const struct process *process)
{
    int signal = process->signal ? process->signal : process->exit_status - 128;
    return signal == SIGTERM || signal == SIGINT || signal == SIGHUP;
}

static void take_failure(struct worker *worker, const struct job *job, const char *cause)
{
    struct task *task = job->task;
    task->error = result_error(&job->process, cause);
    task->signalled = !job->timed_out && ended_by_shutdown(&job->process);
    task_set_state(worker, task, TASK_FAILED);
    health_note_failure(&worker->health, field_text(task->lease, "design"),
                        field_integer(task->lease, "failures") + 1);
    worker->failures++;
    free(worker->last_error);
    worker->last_error = copy_text(task->error);
    report_failure(task, cause);
}

static void finish(struct worker *worker, const struct job *job)
{
    struct buffer cause = {0};
    if (job->timed_out)
        buffer_printf(&cause, "the command timed out after %g s", worker->options.timeout);
    else if (result_read(&job->process, worker->options.field, &job->task->value, &cause))
        take_value(worker, job->task);
    if (cause.length)
        take_failure(worker, job, cause.data);
    buffer_free(&cause);
}

static void enforce_timeout(struct worker *worker, struct job *job)
{
    double deadline = job->task->since + worker->options.timeout;
    if (!job->timed_out && worker_due(worker, deadline)) {
        job->timed_out = true;
        process_terminate(&job->process, worker->now);
    } else if (job->timed_out && worker_due(worker, deadline + UNKILLABLE_SECONDS)) {
        finish(worker, job);
        job->task = NULL;
    }
}

static void watch(struct worker *worker, struct job *job)
{
    struct process *process = &job->process;
    if (job->task && !process->exited)
        enforce_timeout(worker, job);
    if (!process_settle(process, worker->poller, worker->now)) {
        worker_due(worker, process->kill_at);
        return;
    }
    if (job->task)
        finish(worker, job);
    process_free(process, worker->poller);
    *job = (struct job){0};
}

static const char *start_advice(const char *program, int error)
{
    bool exists = access(program, F_OK) == 0;
    if (error == EACCES && exists)
        return ". Make it executable with chmod +x, or name its interpreter first";
    if (error != ENOENT)
        return "";
    if (exists)
        return strchr(program, '/') ? ". The file is there, so check its #! line and line endings"
                                    : ". For a program in this folder, put ./ before its name";
    return strpbrk(program, " =")
               ? ". No shell is used: give the program and each argument as separate words, "
                 "after env for a variable"
               : "";
}

static void cannot_start(struct worker *worker, const char *program, int error)
{
    size_t running = jobs_running(worker);
    if (running && (error == EAGAIN || error == ENOMEM || error == EMFILE || error == ENFILE)) {
        worker->job_limit = running;
        complain("cannot start another job (%s); going on with %zu", strerror(error), running);
        return;
    }
    worker_stop(worker, complain("cannot run %s: %s%s", program, strerror(error),
                                 start_advice(program, error)));
}

static void start(struct worker *worker, struct job *job, struct task *task)
{
    struct buffer mistake = {0};
    char **arguments = template_arguments(worker->options.command, task->lease, &mistake);
    if (!arguments) {
        complain("%s", mistake.data);
        buffer_free(&mistake);
        worker_stop(worker, EXIT_USAGE);
        return;
    }
    char **environment = template_environment(worker->options.study, task->lease);
    int error = process_start(&job->process, arguments, environment, worker->poller);
    if (error) {
        cannot_start(worker, arguments[0], error);
    } else {
        job->task = task;
        task_set_state(worker, task, TASK_RUNNING);
        worker_due(worker, worker->now + worker->options.timeout);
    }
    template_free(arguments);
    template_free(environment);
}

/* False if it stopped short, so that the loop can renew leases between the starts of many jobs. */
static bool start_waiting(struct worker *worker)
{
    size_t running = jobs_running(worker), enough = running + STARTS_AT_ONCE;
    struct task *task;
    for (struct job *job = worker->jobs;
         running < worker->job_limit && (task = tasks_first(worker, TASK_WAITING)); running++) {
        if (running == enough)
            return false;
        while (job->process.pid)
            job++;
        worker->now = seconds_now();
        start(worker, job, task);
    }
    return true;
}

static void give_back_stale(struct worker *worker)
{
    struct task *task;
    while ((task = tasks_first(worker, TASK_WAITING)) &&
           worker_due(worker, task->since + LONGEST_WAIT)) {
        task_set_state(worker, task, TASK_UNWANTED);
        worker->run_seconds = INFINITY;
    }
}

/* The fault is the command's, so one failure is reported to show why, and the other leases go back
 * with their attempts unspent. */
static void give_up(struct worker *worker)
{
    const struct task *example = tasks_first(worker, TASK_FAILED);
    struct task *task;
    TAILQ_FOREACH (task, &worker->tasks, link)
        if (task->state == TASK_FAILED && task != example)
            task_set_state(worker, task, TASK_UNWANTED);
    report_broken(worker);
    worker_stop(worker, EXIT_FAILURE);
}

void jobs_advance(struct worker *worker)
{
    for (size_t i = 0; i < worker->options.jobs; i++)
        if (worker->jobs[i].process.pid)
            watch(worker, &worker->jobs[i]);
    if (worker->stopping)
        return;
    /* Failures are often quicker than results, so the commands still running get their say. */
    bool broken = health_is_broken(&worker->health);
    if (broken && !jobs_running(worker))
        give_up(worker);
    else if (broken || start_waiting(worker))
        give_back_stale(worker);
    else
        worker->wake_at = worker->now;
}
