/* How long requests take, from their last byte until their reply is ready, as a histogram. */
#ifndef API_LATENCY_H
#define API_LATENCY_H

#include "common/base/buffer.h"

#include <stdatomic.h>

enum { LATENCY_BOUNDS = 11 };

/* Zeroed, it is empty. One thread may add to it while others read. */
struct latency {
    atomic_int_fast64_t counts[LATENCY_BOUNDS + 1]; /* the last is of those past every bound */
    atomic_int_fast64_t total_ms;
};

void latency_add(struct latency *latency, int64_t ms);
/* The lines of the Prometheus histogram `name`, each with `label`, such as kind="read". */
void latency_write(struct buffer *out, const char *name, const char *label,
                   const struct latency *latency);

#endif
