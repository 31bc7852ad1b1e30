/* --prior and --correlated-prior, which take the JSON of a study's settings. */
#ifndef CLI_SIMULATE_PRIORS_H
#define CLI_SIMULATE_PRIORS_H

#include "scenario.h"

/* Sets the priors of a scenario that has its truth. Says why and gives false if it cannot. */
bool priors_from_flags(const struct arguments *arguments, struct scenario *scenario);

#endif
