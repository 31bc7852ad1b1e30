/* The study that a scenario runs. Its flags become the request that would create it, and the
 * daemon's own code reads that, so the two accept and refuse the same settings. */
#ifndef CLI_SIMULATE_STUDY_H
#define CLI_SIMULATE_STUDY_H

#include "scenario.h"

/* Sets the settings, designs and correlated prior of a scenario that has its truth. Gives an exit
 * status, having said why if it is not 0. */
int study_from_flags(const struct arguments *arguments, struct scenario *scenario);
/* The same, for whether that study can run under the rule. */
int study_check_rule(const struct scenario *scenario, ocba_rule rule);

#endif
