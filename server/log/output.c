/* The lines that wait for standard error, and the thread that writes them. A write that fails is
 * let go, since there is nowhere else to report it. */
#include "log/output.h"

#include "common/base/buffer.h"
#include "common/base/clock.h"
#include "common/base/files.h"
#include "log/log.h"

#include <poll.h>
#include <pthread.h>
#include <stdbool.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_WAITING_BYTES = 1 << 20, FLUSH_MS = 1000, FLUSH_POLL_MS = 2 };

static bool has_thread;
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t lines_arrived = PTHREAD_COND_INITIALIZER;
/* The lock guards these. */
static struct buffer waiting;
static int64_t dropped;
static bool writing;

static void *write_for_ever(void *unused)
{
    for (;;) {
        pthread_mutex_lock(&lock);
        writing = false;
        while (!waiting.length)
            pthread_cond_wait(&lines_arrived, &lock);
        struct buffer lines = waiting;
        int64_t lost = dropped;
        waiting = (struct buffer){0};
        dropped = 0;
        writing = true;
        pthread_mutex_unlock(&lock);

        if (lost)
            LOG_WARNING("log_dropped", {"lines", .number = lost});
        file_write_all(STDERR_FILENO, lines.data, lines.length);
        buffer_free(&lines);
    }
    return unused;
}

void log_output_start(void)
{
    /* A file has no reader to wait for. Written at once, it has every line even after a crash. */
    struct stat output;
    if (fstat(STDERR_FILENO, &output) || S_ISREG(output.st_mode))
        return;
    pthread_t thread;
    has_thread = pthread_create(&thread, NULL, write_for_ever, NULL) == 0;
    if (has_thread) {
        pthread_setname_np(thread, "log");
        pthread_detach(thread);
    }
}

void log_output_write(const char *line, size_t length)
{
    if (!has_thread) {
        file_write_all(STDERR_FILENO, line, length);
        return;
    }
    pthread_mutex_lock(&lock);
    if (waiting.length < MOST_WAITING_BYTES)
        buffer_add(&waiting, line, length);
    else
        dropped++;
    pthread_cond_signal(&lines_arrived);
    pthread_mutex_unlock(&lock);
}

static bool all_is_written(void)
{
    pthread_mutex_lock(&lock);
    bool idle = !writing && !waiting.length;
    pthread_mutex_unlock(&lock);
    return idle;
}

void log_output_flush(void)
{
    int64_t until = clock_steady() + FLUSH_MS;
    while (!all_is_written() && clock_steady() < until)
        poll(NULL, 0, FLUSH_POLL_MS);
}
