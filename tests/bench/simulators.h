/* What the workers of `load` report for a lease. Designs are named by number, from 1. */
#ifndef BENCH_SIMULATORS_H
#define BENCH_SIMULATORS_H

#include "common/base/buffer.h"
#include "ocba.h"

/* Adds the field `value` or `values`, with the comma before it. */
typedef void simulator(struct buffer *body, double design, double replication, ocba_random *random);

/* "plain", "ward" or "paired"; NULL for any other name. */
simulator *simulator_named(const char *name);

#endif
