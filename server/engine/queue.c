/* A linked list of jobs under a lock. */
#include "engine/queue.h"

#include "common/base/clock.h"
#include "common/base/memory.h"

#include <sys/eventfd.h>
#include <time.h>

void queue_init(struct queue *queue, int wake_fd)
{
    *queue = (struct queue){.wake_fd = wake_fd};
    pthread_mutex_init(&queue->lock, NULL);
    pthread_condattr_t steady;
    pthread_condattr_init(&steady);
    pthread_condattr_setclock(&steady, CLOCK_MONOTONIC);
    pthread_cond_init(&queue->ready, &steady);
    pthread_condattr_destroy(&steady);
}

void queue_destroy(struct queue *queue)
{
    pthread_cond_destroy(&queue->ready);
    pthread_mutex_destroy(&queue->lock);
}

void queue_push(struct queue *queue, struct job *job)
{
    job->next = NULL;
    pthread_mutex_lock(&queue->lock);
    bool was_empty = !queue->first;
    if (was_empty)
        queue->first = job;
    else
        queue->last->next = job;
    queue->last = job;
    pthread_mutex_unlock(&queue->lock);
    if (queue->wake_fd < 0)
        pthread_cond_signal(&queue->ready);
    else if (was_empty)
        eventfd_write(queue->wake_fd, 1);
}

static void await_job(struct queue *queue, int wait_ms)
{
    int64_t until = clock_steady() + wait_ms;
    struct timespec deadline = {until / 1000, until % 1000 * 1000000};
    while (!queue->first && !queue->closed)
        if (pthread_cond_timedwait(&queue->ready, &queue->lock, &deadline))
            return;
}

struct job *queue_take(struct queue *queue, int wait_ms)
{
    pthread_mutex_lock(&queue->lock);
    if (!queue->first && wait_ms > 0)
        await_job(queue, wait_ms);
    struct job *job = queue->first;
    if (job)
        queue->first = job->next;
    pthread_mutex_unlock(&queue->lock);
    return job;
}

void queue_close(struct queue *queue)
{
    pthread_mutex_lock(&queue->lock);
    queue->closed = true;
    pthread_cond_broadcast(&queue->ready);
    pthread_mutex_unlock(&queue->lock);
}

bool queue_finished(struct queue *queue)
{
    pthread_mutex_lock(&queue->lock);
    bool finished = queue->closed && !queue->first;
    pthread_mutex_unlock(&queue->lock);
    return finished;
}

void thread_start(pthread_t *thread, const char *name, void *(*run)(void *), void *argument)
{
    if (pthread_create(thread, NULL, run, argument) != 0)
        must(NULL);
    pthread_setname_np(*thread, name);
}
