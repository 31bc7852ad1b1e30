/* What `ocba status` and `ocba report` say of a trial's course. */
#ifndef CLI_STATUS_TRIAL_H
#define CLI_STATUS_TRIAL_H

#include <jansson.h>

/* A line on its subjects, and one on its looks or its stop. Nothing for a simulation. */
void print_trial_progress(const json_t *status);

#endif
