/* Starting a command, draining its output, and ending it with all its children. */
#include "cli/work/command/process.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

enum { KEPT_OUTPUT = 1 << 20, KEPT_ERRORS = 1500, CHUNK = 1 << 16, MOST_CHUNKS_AT_ONCE = 16 };

static const double TERMINATION_SECONDS = 2;
/* A child such as tee may still be passing on the last line when the command exits. */
static const double STRAGGLER_SECONDS = 2;

/* Runs in the child, and returns only if it fails. */
static void become_command(const struct launch *launch, int out, int err)
{
    sigset_t none;
    sigemptyset(&none);
    int nothing = open("/dev/null", O_RDONLY | O_CLOEXEC);
    if (launch->folder && chdir(launch->folder) != 0)
        return;
    /* The command must not outlive a worker that is killed outright. */
    if (nothing >= 0 && setpgid(0, 0) == 0 && prctl(PR_SET_PDEATHSIG, SIGKILL) == 0 &&
        dup2(nothing, STDIN_FILENO) >= 0 && dup2(out, STDOUT_FILENO) >= 0 &&
        dup2(err, STDERR_FILENO) >= 0 && sigprocmask(SIG_SETMASK, &none, NULL) == 0)
        execvpe(launch->arguments[0], launch->arguments, launch->environment);
}

/* posix_spawn cannot ask for a parent-death signal, and fork would copy the page tables for each
 * replication. The child makes only system calls, and this program has no signal handlers. */
// NOLINTBEGIN(clang-analyzer-security.insecureAPI.vfork,clang-analyzer-unix.Vfork)
static int spawn(pid_t *pid, const struct launch *launch, int out, int err)
{
    volatile int error = 0;
    pid_t child = vfork();
    if (child == 0) {
        become_command(launch, out, err);
        error = errno;
        _exit(127);
    }
    if (child < 0)
        return errno;
    if (error)
        waitpid(child, NULL, 0);
    else
        *pid = child;
    return error;
}
// NOLINTEND(clang-analyzer-security.insecureAPI.vfork,clang-analyzer-unix.Vfork)

/* Gives the end that the command writes to, or -1. */
static int capture_open(struct capture *capture, int poller)
{
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        return -1;
    capture->fd = ends[0];
    buffer_text(&capture->text, "");
    struct epoll_event event = {.events = EPOLLIN, .data.ptr = capture};
    if (fcntl(ends[0], F_SETFL, O_NONBLOCK) == 0 &&
        epoll_ctl(poller, EPOLL_CTL_ADD, ends[0], &event) == 0)
        return ends[1];
    close(ends[1]);
    return -1;
}

/* A child that has not reached exec may share the pipe, so closing alone would not unwatch it. */
static void capture_close(struct capture *capture, int poller)
{
    if (capture->fd < 0)
        return;
    epoll_ctl(poller, EPOLL_CTL_DEL, capture->fd, NULL);
    close(capture->fd);
    capture->fd = -1;
}

static void capture_trim(struct capture *capture)
{
    struct buffer *text = &capture->text;
    if (text->length <= capture->limit)
        return;
    if (capture->before_cut)
        capture->before_cut(capture, capture->context);
    memmove(text->data, text->data + text->length - capture->limit, capture->limit + 1);
    text->length = capture->limit;
    capture->cut = true;
}

void capture_read(struct capture *capture, int poller)
{
    char chunk[CHUNK];
    for (int i = 0; i < MOST_CHUNKS_AT_ONCE && capture->fd >= 0; i++) {
        ssize_t length = read(capture->fd, chunk, sizeof chunk);
        if (length < 0 && errno == EAGAIN)
            break;
        if (length > 0)
            buffer_add(&capture->text, chunk, length);
        else
            capture_close(capture, poller);
        if (capture->text.length > 2 * capture->limit)
            capture_trim(capture);
    }
}

int process_start(struct process *process, const struct launch *launch, int poller)
{
    *process = (struct process){.out = {.fd = -1, .limit = KEPT_OUTPUT},
                                .err = {.fd = -1, .limit = KEPT_ERRORS},
                                .kill_at = INFINITY};
    int out = capture_open(&process->out, poller);
    int err = out < 0 ? -1 : capture_open(&process->err, poller);
    int error = err < 0 ? errno : spawn(&process->pid, launch, out, err);
    if (out >= 0)
        close(out);
    if (err >= 0)
        close(err);
    if (error)
        process_free(process, poller);
    return error;
}

/* The process stays a zombie until process_free, so that its group's id cannot be reused. */
void process_check_exit(struct process *process, double now)
{
    siginfo_t end = {0};
    if (process->exited || waitid(P_PID, process->pid, &end, WEXITED | WNOHANG | WNOWAIT) != 0 ||
        !end.si_pid)
        return;
    process->exited = true;
    process->exited_at = now;
    if (end.si_code == CLD_EXITED)
        process->exit_status = end.si_status;
    else
        process->signal = end.si_status;
    process->kill_at = fmin(process->kill_at, now + STRAGGLER_SECONDS);
}

/* The command may have moved to another group. */
void process_signal(const struct process *process, int number)
{
    kill(-process->pid, number);
    if (!process->exited && getpgid(process->pid) != process->pid)
        kill(process->pid, number);
}

void process_terminate(struct process *process, double now)
{
    process_signal(process, SIGTERM);
    process->kill_at = fmin(process->kill_at, now + TERMINATION_SECONDS);
}

bool process_settle(struct process *process, int poller, double now)
{
    bool overdue = now >= process->kill_at;
    if (!process->exited && overdue) {
        process_signal(process, SIGKILL);
        process->kill_at = now + TERMINATION_SECONDS;
    }
    if (!process->exited || (process->out.fd >= 0 && !overdue))
        return false;
    capture_read(&process->out, poller);
    capture_read(&process->err, poller);
    capture_trim(&process->err);
    return true;
}

void process_free(struct process *process, int poller)
{
    if (process->pid) {
        process_signal(process, SIGKILL);
        waitpid(process->pid, NULL, process->exited ? 0 : WNOHANG);
    }
    capture_close(&process->out, poller);
    capture_close(&process->err, poller);
    buffer_free(&process->out.text);
    buffer_free(&process->err.text);
    *process = (struct process){0};
}
