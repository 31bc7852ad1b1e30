/* The leases that a worker holds. */
#include "cli/terminal/text.h"
#include "cli/work/command/environment.h"
#include "cli/work/worker.h"
#include "common/base/memory.h"

#include <math.h>
#include <stdlib.h>

enum { RENEWALS_A_LEASE = 3 };

static const double SHORTEST_RENEWAL = 0.1, LONGEST_RENEWAL = 60;

void task_set_state(struct worker *worker, struct task *task, enum task_state state)
{
    task->state = state;
    task->since = worker->now;
}

/* Both times are the daemon's, so this machine's clock may be wrong. Both are whole seconds. */
void task_plan_renewal(struct worker *worker, struct task *task, const json_t *lease, time_t date)
{
    struct tm expiry = {0};
    double left = 0;
    if (strptime(field_text(lease, "expires_at"), "%Y-%m-%dT%H:%M:%S", &expiry))
        left = difftime(timegm(&expiry), date < 0 ? time(NULL) : date) - 1;
    task->renew_at =
        worker->now + fmin(fmax(left / RENEWALS_A_LEASE, SHORTEST_RENEWAL), LONGEST_RENEWAL);
}

static struct task *find_in_hand(const struct worker *worker, long long id)
{
    struct task *task;
    TAILQ_FOREACH (task, &worker->tasks, link)
        if (task->state != TASK_FAILED && field_integer(task->lease, "id") == id)
            break;
    return task;
}

void tasks_accept(struct worker *worker, json_t *lease, time_t date)
{
    /* A lease that expired in our hands may be offered to us again. */
    bool again = field_integer(lease, "attempt") > 1;
    struct task *task = again ? find_in_hand(worker, field_integer(lease, "id")) : NULL;
    if (!task) {
        task = allocate(1, sizeof *task);
        TAILQ_INSERT_TAIL(&worker->tasks, task, link);
        task_set_state(worker, task, worker->stopping ? TASK_UNWANTED : TASK_WAITING);
    }
    json_decref(task->lease);
    task->lease = json_incref(lease);
    task_plan_renewal(worker, task, lease, date);
}

json_t *task_observation(const struct task *task)
{
    json_t *item = json_pack("{sI}", "lease", field_integer(task->lease, "id"));
    json_object_update(item, task->result);
    json_object_set_new(item, "duration", json_real(round(task->duration * 1e6) / 1e6));
    return item;
}

void task_fail(struct worker *worker, struct task *task, char *error)
{
    task->error = error;
    task_set_state(worker, task, TASK_FAILED);
    health_note_failure(&worker->health, field_text(task->lease, "design"), lease_try(task->lease));
    worker->failures++;
    free(worker->last_error);
    worker->last_error = copy_text(error);
}

void task_remove(struct worker *worker, struct task *task)
{
    slots_cancel(worker, task);
    TAILQ_REMOVE(&worker->tasks, task, link);
    json_decref(task->lease);
    json_decref(task->result);
    free(task->error);
    free(task);
}

size_t tasks_count(const struct worker *worker, enum task_state state)
{
    size_t count = 0;
    const struct task *task;
    TAILQ_FOREACH (task, &worker->tasks, link)
        count += task->state == state;
    return count;
}

struct task *tasks_first(const struct worker *worker, enum task_state state)
{
    struct task *task;
    TAILQ_FOREACH (task, &worker->tasks, link)
        if (task->state == state)
            break;
    return task;
}
