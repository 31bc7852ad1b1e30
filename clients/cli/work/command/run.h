/* One run of the simulator, from a lease to a result. Zeroed, there is none. It must not move once
 * it has started. */
#ifndef CLI_WORK_COMMAND_RUN_H
#define CLI_WORK_COMMAND_RUN_H

#include "cli/work/command/simulator.h"
#include "cli/work/results/result.h"

struct run {
    struct words arguments, environment;
    char *folder;      /* NULL if it runs where the worker does */
    char *result_file; /* NULL for standard output */
    json_t *shared_files;
    bool keep_folder;
    struct process process;
    struct matches matches;
};

/* Fills in the placeholders, and makes the run's folder. Gives an exit status for the worker,
 * having said why if it is not 0. Call run_free either way. */
int run_prepare(struct run *run, const struct simulator *simulator, const char *study,
                const json_t *lease);
/* Gives 0 or an errno. `poller` is as for process_start. */
int run_start(struct run *run, int poller);
/* Of a run whose process has settled: see result.h. NULL, with the cause, if it failed. */
json_t *run_result(struct run *run, struct buffer *cause);
/* Keeps its folder, if it has one, and puts the lease and the end of the output there. */
void run_keep(struct run *run, const json_t *lease);
/* Kills what is left of it, and removes its folder unless that is kept. */
void run_free(struct run *run, int poller);

#endif
