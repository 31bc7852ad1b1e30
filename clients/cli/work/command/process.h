/* One run of the user's command, in a process group of its own. Zeroed, there is none. */
#ifndef CLI_WORK_COMMAND_PROCESS_H
#define CLI_WORK_COMMAND_PROCESS_H

#include "common/base/buffer.h"

#include <signal.h>
#include <stdbool.h>
#include <sys/types.h>

/* The end of what the command wrote to one stream. */
struct capture {
    int fd; /* -1 once closed */
    size_t limit;
    bool cut; /* earlier bytes were dropped */
    struct buffer text;
    /* If set, it is shown the text before the start of that is dropped. */
    void (*before_cut)(const struct capture *capture, void *context);
    void *context;
};

/* What to run. */
struct launch {
    char *const *arguments, *const *environment;
    const char *folder; /* NULL for this process's */
};

struct process {
    pid_t pid;
    struct capture out, err;
    bool exited;
    int exit_status, signal; /* once it has exited; signal is 0 unless one ended it */
    double exited_at;
    double kill_at; /* when whatever is left of the group is killed */
};

/* Gives 0 or an errno. `poller`, an epoll instance, gets each stream with its capture as data. */
int process_start(struct process *process, const struct launch *launch, int poller);
/* Reads some of what is waiting in a stream, and closes it at its end. A file has -1 for `poller`.
 */
void capture_read(struct capture *capture, int poller);
/* Call after SIGCHLD. */
void process_check_exit(struct process *process, double now);
/* Sends a signal to the group. */
void process_signal(const struct process *process, int number);
/* Sends SIGTERM to the group, and SIGKILL a little later. */
void process_terminate(struct process *process, double now);
/* True once the command has ended and its output is in. */
bool process_settle(struct process *process, int poller, double now);
/* Kills what is left of the group, and zeroes the process. */
void process_free(struct process *process, int poller);

#endif
