/* The steps of `ocba run` that come before the work. */
#ifndef CLI_RUN_STEPS_H
#define CLI_RUN_STEPS_H

#include "cli/designs/designs.h"
#include "cli/work/work.h"

/* A name for a study that was given none, for the caller to free. It is the same for the same
 * `description` and simulator, so that the same command line resumes and another starts afresh. */
char *study_name_for(const struct description *description, const struct arguments *arguments,
                     const struct simulator *simulator);

/* Creates the study, or finds it. A study that exists takes the description's budget, stop and
 * other settings that can be changed. Gives its status, or says why not and gives NULL. */
json_t *study_begin_or_resume(struct client *client, const struct description *description,
                              bool *created);

#endif
