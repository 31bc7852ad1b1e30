/* Running the command for each task, and taking what it gives. */
#include "cli/terminal/text.h"
#include "cli/work/folders/shared_files.h"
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
/* A process stuck in the kernel, as on a dead network mount, keeps its slot but not its lease. */
static const double UNKILLABLE_SECONDS = 10;
static const double NEWEST_RUN_WEIGHT = 0.2;

size_t slots_running(const struct worker *worker)
{
    size_t count = 0;
    for (size_t i = 0; i < worker->options.jobs; i++)
        count += worker->slots[i].run.process.pid != 0;
    return count;
}

void slots_check_exits(struct worker *worker)
{
    for (size_t i = 0; i < worker->options.jobs; i++)
        if (worker->slots[i].run.process.pid)
            process_check_exit(&worker->slots[i].run.process, worker->now);
}

void slots_cancel(struct worker *worker, const struct task *task)
{
    for (size_t i = 0; task->state == TASK_RUNNING && i < worker->options.jobs; i++)
        if (worker->slots[i].task == task) {
            process_terminate(&worker->slots[i].run.process, worker->now);
            worker->slots[i].task = NULL;
        }
}

static void take_result(struct worker *worker, struct slot *slot, json_t *result)
{
    struct task *task = slot->task;
    double seconds = worker->now - task->since, mean = worker->run_seconds;
    worker->run_seconds = isinf(mean) ? seconds : mean + NEWEST_RUN_WEIGHT * (seconds - mean);
    task->result = result;
    task->timed_out = slot->timed_out;
    task->duration =
        slot->timed_out ? worker->options.timeout : slot->run.process.exited_at - task->since;
    task_set_state(worker, task, TASK_SUCCEEDED);
    if (slot->timed_out)
        worker->timeouts_scored++;
    else
        report_absent_outputs(worker, result);
    /* Only the daemon knows which of several outputs a result must have, so those count for the
     * command once it has taken them. */
    if (!worker->simulator->sources.named)
        health_note_result(&worker->health, field_text(task->lease, "design"));
    if (worker->simulator->folders.keep_all)
        run_keep(&slot->run, task->lease);
}

static bool ended_by_shutdown(const struct process *process)
{
    int signal = process->signal ? process->signal : process->exit_status - 128;
    return signal == SIGTERM || signal == SIGINT || signal == SIGHUP;
}

static void take_failure(struct worker *worker, struct slot *slot, const char *cause)
{
    struct task *task = slot->task;
    task->signalled = !slot->timed_out && ended_by_shutdown(&slot->run.process);
    task_fail(worker, task, result_error(&slot->run.process, cause));
    run_keep(&slot->run, task->lease);
    report_failure(task, cause, slot->run.folder);
}

static void finish(struct worker *worker, struct slot *slot)
{
    const char *changed = shared_files_changed(slot->run.shared_files);
    if (changed) {
        complain(
            "%s changed during a run, and all runs share it. If the command writes it, move it "
            "away, so that each run makes its own, or give its absolute path to share it on "
            "purpose",
            changed);
        worker_stop(worker, EXIT_FAILURE);
        return;
    }
    struct buffer cause = {0};
    json_t *result = slot->timed_out ? result_of_timeout(&worker->simulator->sources)
                                     : run_result(&slot->run, &cause);
    if (slot->timed_out)
        buffer_printf(&cause, "the command timed out after %g s", worker->options.timeout);
    if (result)
        take_result(worker, slot, result);
    else
        take_failure(worker, slot, cause.data);
    buffer_free(&cause);
}

static void enforce_timeout(struct worker *worker, struct slot *slot)
{
    double deadline = slot->task->since + worker->options.timeout;
    if (!slot->timed_out && worker_due(worker, deadline)) {
        slot->timed_out = true;
        process_terminate(&slot->run.process, worker->now);
    } else if (slot->timed_out && worker_due(worker, deadline + UNKILLABLE_SECONDS)) {
        finish(worker, slot);
        slot->task = NULL;
    }
}

static void watch(struct worker *worker, struct slot *slot)
{
    struct process *process = &slot->run.process;
    if (slot->task && !process->exited)
        enforce_timeout(worker, slot);
    if (!process_settle(process, worker->poller, worker->now)) {
        worker_due(worker, process->kill_at);
        return;
    }
    if (slot->task)
        finish(worker, slot);
    run_free(&slot->run, worker->poller);
    *slot = (struct slot){0};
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
    size_t running = slots_running(worker);
    if (running && (error == EAGAIN || error == ENOMEM || error == EMFILE || error == ENFILE)) {
        worker->slot_limit = running;
        complain("cannot start another command (%s); going on with %zu", strerror(error), running);
        return;
    }
    worker_stop(worker, complain("cannot run %s: %s%s", program, strerror(error),
                                 start_advice(program, error)));
}

/* Two runs with one result file would read each other's results. Gives an exit status. */
static int check_result_file(const struct worker *worker, const struct run *run)
{
    if (!run->result_file || *run->result_file != '/')
        return EXIT_SUCCESS;
    for (size_t i = 0; i < worker->options.jobs; i++) {
        const struct run *other = &worker->slots[i].run;
        if (other->process.pid && !strcmp(other->result_file, run->result_file)) {
            complain("two runs at once would write %s. Put {design} and {seed} in its name, give "
                     "a name within the run's own folder, or give --jobs 1",
                     run->result_file);
            return EXIT_USAGE;
        }
    }
    return EXIT_SUCCESS;
}

static void start(struct worker *worker, struct slot *slot, struct task *task)
{
    struct run *run = &slot->run;
    int status = run_prepare(run, worker->simulator, worker->options.study, task->lease);
    if (status == EXIT_SUCCESS)
        status = check_result_file(worker, run);
    worker_read_clock(worker); /* filling a folder is no part of the run */
    int error = status == EXIT_SUCCESS ? run_start(run, worker->poller) : 0;
    if (status == EXIT_SUCCESS && !error) {
        slot->task = task;
        task_set_state(worker, task, TASK_RUNNING);
        worker_due(worker, worker->now + worker->options.timeout);
        return;
    }
    if (error)
        cannot_start(worker, run->arguments.items[0], error);
    else
        worker_stop(worker, status);
    run_free(run, worker->poller);
}

/* False if it stopped short, so that the loop can renew leases between the starts of many jobs. */
static bool start_waiting(struct worker *worker)
{
    size_t running = slots_running(worker), enough = running + STARTS_AT_ONCE;
    struct task *task;
    for (struct slot *slot = worker->slots;
         running < worker->slot_limit && (task = tasks_first(worker, TASK_WAITING)); running++) {
        if (running == enough)
            return false;
        while (slot->run.process.pid)
            slot++;
        start(worker, slot, task);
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

void slots_advance(struct worker *worker)
{
    for (size_t i = 0; i < worker->options.jobs; i++)
        if (worker->slots[i].run.process.pid)
            watch(worker, &worker->slots[i]);
    if (worker->stopping)
        return;
    /* Failures are often quicker than results, so the commands still running get their say. */
    bool broken = health_is_broken(&worker->health);
    if (broken && !slots_running(worker))
        give_up(worker);
    else if (broken || start_waiting(worker))
        give_back_stale(worker);
    else
        worker->wake_at = worker->now;
}
