/* Starts this very program again, and reads from its output where it listens. */
#include "private/child.h"

#include "common/base/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

/* The OCBAD_ variables are meant for some other daemon. */
static void set_environment(const char *token)
{
    char **kept = environ;
    for (char **each = environ; *each; each++)
        if (strncmp(*each, "OCBAD_", strlen("OCBAD_")) != 0)
            *kept++ = *each;
    *kept = NULL;
    setenv("OCBAD_ADMIN_TOKEN", token, true);
}

static _Noreturn void become_daemon(const char *file, const char *token, int output, pid_t parent)
{
    char program[PATH_MAX] = "";
    dup2(output, STDOUT_FILENO);
    dup2(output, STDERR_FILENO);
    signal(SIGTERM, SIG_DFL);
    set_environment(token);
    if (prctl(PR_SET_PDEATHSIG, SIGTERM) == 0 && getppid() == parent &&
        readlink("/proc/self/exe", program, sizeof program - 1) > 0)
        execl(program, program, "--db", file, "--listen", "127.0.0.1:0", NULL);
    fprintf(stderr, "ocbad: cannot start itself: %s\n", strerror(errno));
    _exit(EXIT_FAILURE);
}

/* A byte at a time, so that nothing after the line is taken. False at the end of the stream. */
static bool read_line(int fd, struct buffer *line)
{
    buffer_free(line);
    buffer_text(line, "");
    char byte;
    while (read(fd, &byte, 1) == 1) {
        if (byte == '\n')
            return true;
        buffer_char(line, byte);
    }
    return false;
}

/* What follows `start` in the text, or NULL if it starts otherwise. */
static const char *after(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) ? NULL : text + strlen(start);
}

/* Of "ocbad: cannot use FILE: CAUSE.", keeps the cause: FILE may be a copy, unknown to the user. */
static void take_cause(const char *line, const char *file, struct buffer *why)
{
    struct buffer start = {0};
    buffer_printf(&start, "ocbad: cannot use %s: ", file);
    const char *cause = after(line, start.data) ? after(line, start.data) : after(line, "ocbad: ");
    if (cause && *cause)
        buffer_add(why, cause, strlen(cause) - (line[strlen(line) - 1] == '.'));
    buffer_free(&start);
}

static bool await_address(struct child *child, const char *file, struct buffer *why)
{
    struct buffer line = {0};
    const char *url = NULL;
    while (!url && read_line(child->output, &line)) {
        url = after(line.data, "listening on ");
        take_cause(line.data, file, why);
    }
    if (url)
        snprintf(child->address.url, sizeof child->address.url, "%s", url);
    else if (!why->length)
        buffer_text(why, "the daemon ended without a word");
    buffer_free(&line);
    return *child->address.url;
}

bool child_start(struct child *child, const char *file, struct buffer *why)
{
    *child = (struct child){0};
    random_hex(child->address.token, sizeof child->address.token);
    int ends[2];
    pid_t parent = getpid();
    if (pipe2(ends, O_CLOEXEC) != 0 || (child->pid = fork()) < 0) {
        buffer_printf(why, "the daemon cannot start: %s", strerror(errno));
        return false;
    }
    if (!child->pid)
        become_daemon(file, child->address.token, ends[1], parent);
    close(ends[1]);
    child->output = ends[0];
    if (await_address(child, file, why))
        return true;
    child_stop(child);
    return false;
}

bool child_is_running(struct child *child, int milliseconds)
{
    char discarded[4096];
    return poll(&(struct pollfd){child->output, POLLIN}, 1, milliseconds) <= 0 ||
           read(child->output, discarded, sizeof discarded) > 0;
}

bool child_stop(struct child *child)
{
    int status = -1;
    kill(child->pid, SIGTERM);
    while (child_is_running(child, -1))
        continue;
    close(child->output);
    waitpid(child->pid, &status, 0);
    return status == 0;
}
