/* The steps of `ocba run` that come before the work. */
#ifndef CLI_RUN_STEPS_H
#define CLI_RUN_STEPS_H

#include "cli/designs/designs.h"
#include "cli/work/work.h"

enum { SHORT_DIGEST_DIGITS = 8 };

/* A name for a study that was given none, for the caller to free. It is the same for the same
 * `description` and simulator, so that the same command line resumes and another starts afresh. */
char *study_name_for(const struct description *description, const struct arguments *arguments,
                     const struct simulator *simulator);

/* Stands for the command, its templates and how its output is read, but not for what is inside the
 * program or its other files. */
void simulator_digest(const struct arguments *arguments, const struct simulator *simulator,
                      char hex[SHORT_DIGEST_DIGITS + 1]);

/* Has each value that the worker gives stored with the simulator's digest. */
void worker_name_mark(struct work_options *options, const char *digest);
/* False, having said why, if `ocba run` got the study's values from other simulators alone. */
bool study_admits_simulator(struct client *client, const char *study, const char *digest);

/* Creates the study, or finds it. Gives its status, or says why not and gives NULL. */
json_t *study_create_or_find(struct client *client, const struct description *description,
                             bool *created);
/* Gives a study that was found the budget, stop and other settings of `body` that can be changed.
 * Takes over `status` and gives the one that follows, or says why not and gives NULL. */
json_t *study_apply_changes(struct client *client, const json_t *body, json_t *status);

#endif
