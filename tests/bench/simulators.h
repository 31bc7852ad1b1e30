/* What the workers of `load` report for a lease. Designs are named by number, from 1. */
#ifndef BENCH_SIMULATORS_H
#define BENCH_SIMULATORS_H

#include "common/base/buffer.h"
#include "ocba.h"

/* Adds the field `value` or `values`, with the comma before it. `lease` points into the reply, at
 * the name of the lease's design. */
typedef void simulator(struct buffer *body, char *lease, ocba_random *random);

/* "plain", "ward" or "paired"; NULL for any other name. */
simulator *simulator_named(const char *name);

#endif
