/* Runs a scenario's studies on many threads. */
#ifndef CLI_SIMULATE_EXPERIMENT_H
#define CLI_SIMULATE_EXPERIMENT_H

#include "cli/simulate/totals.h"

/* The cores that this process may use. */
int experiment_cores(void);
/* Fills each strategy's figures, which do not depend on the number of threads. Shows progress if
 * standard error is a terminal. */
void experiment_run(const struct scenario *scenario, int threads, struct figures *figures);

#endif
