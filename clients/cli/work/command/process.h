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
};

struct process {
    pid_t pid;
    struct capture out, err;
    bool exited;
    int exit_status, signal; /* once it has exited; signal is 0 unless one ended it */
    double kill_at;          /* when whatever is left of the group is killed */
};

/* Gives 0 or an errno. `poller`, an epoll instance, gets each stream with its capture as data. */
int process_start(struct process *process, char *const *arguments, char *const *environment,
                  int poller);
/* Reads what is waiting in a stream. */
void capture_read(struct capture *capture, int poller);
/* Call after SIGCHLD. */
void process_check_exit(struct process *process, double now);
/* Sends SIGTERM to the group, and SIGKILL a little later. */
void process_terminate(struct process *process, double now);
/* True once the command has ended and its output is in. */
bool process_settle(struct process *process, int poller, double now);
/* Kills what is left of the group, and zeroes the process. */
void process_free(struct process *process, int poller);

#endif
