/* Hands jobs from any thread to the threads that take from the queue. */
#ifndef ENGINE_QUEUE_H
#define ENGINE_QUEUE_H

#include <pthread.h>
#include <stdbool.h>
#include <stddef.h>

/* The struct that has `*pointer` as its `member`. */
#define CONTAINER_OF(pointer, type, member) ((type *)((char *)(pointer)-offsetof(type, member)))

/* Embedded in the struct that it works on. */
struct job {
    struct job *next;
    void (*run)(struct job *job, void *context);   /* the context belongs to the taking thread */
    void (*done)(struct job *job, bool committed); /* for the writer's jobs */
    bool alone; /* for the writer: it shares its transaction with no other job */
    /* For the writer, or NULL: whether it is slow enough that other jobs should go first. */
    bool (*is_heavy)(struct job *job, void *context);
};

struct queue {
    pthread_mutex_t lock;
    pthread_cond_t ready;
    struct job *first, *last;
    bool closed;
    int wake_fd; /* an eventfd to signal, for a thread that waits in poll; otherwise -1 */
};

void queue_init(struct queue *queue, int wake_fd);
void queue_destroy(struct queue *queue);
void queue_push(struct queue *queue, struct job *job);
/* NULL if none comes within the time. */
struct job *queue_take(struct queue *queue, int wait_ms);
/* Jobs still queued are taken as usual. */
void queue_close(struct queue *queue);
/* Closed, and empty. */
bool queue_finished(struct queue *queue);

/* Ends the process if it cannot, as running out of memory does. */
void thread_start(pthread_t *thread, const char *name, void *(*run)(void *), void *argument);

#endif
