/* Working for a study, as `ocba work` and `ocba run` do. */
#ifndef CLI_WORK_WORK_H
#define CLI_WORK_WORK_H

#include "cli/http/client.h"
#include "cli/work/command/simulator.h"

/* How to work. What to run is in SIMULATOR_FLAGS. */
extern const struct flag WORKER_FLAGS[];

struct work_options {
    const struct arguments *arguments;
    const char *study;
    char name[1024];
    size_t jobs;
    double timeout, retry_seconds, first_retry_seconds;
    long long max_failures;
    bool quiet;
    bool caller_concludes; /* so the worker prints no answer or warnings of its own */
};

struct work_outcome {
    int exit_status;
    bool finished; /* the study is */
    bool stopped_by_signal;
};

/* From WORKER_FLAGS. */
struct work_options work_options_read(const struct arguments *arguments, const char *study,
                                      bool daemon_is_private);
/* Runs the simulator until the study is finished, or the worker is stopped or gives up. */
struct work_outcome worker_run(const struct work_options *options, struct simulator *simulator,
                               struct client *client);
/* Gives back the leases of workers that are known to be dead, as after kill -9, which would
 * otherwise hold the study up until they expire. It does what its token allows, in silence. */
void release_orphaned_leases(struct client *client, const char *study);

#endif
