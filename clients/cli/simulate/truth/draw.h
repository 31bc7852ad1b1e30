/* One replication's values, drawn from a truth; and the flags that make them correlated. */
#ifndef CLI_SIMULATE_TRUTH_DRAW_H
#define CLI_SIMULATE_TRUTH_DRAW_H

#include "cli/args/command.h"
#include "cli/simulate/truth/truth.h"

extern const struct flag CORRELATION_FLAGS[];

/* Sets the truth's correlations. Gives an exit status, having said why if it is not 0. */
int correlations_from_flags(const struct arguments *arguments, struct truth *truth);

/* Fills one value for each output. `own` is the design's stream. `common` is NULL, or with common
 * seeds a stream that starts alike for this replication of every design. */
void truth_draw(const struct truth *truth, size_t design, ocba_random *own, ocba_random *common,
                double *values);

#endif
