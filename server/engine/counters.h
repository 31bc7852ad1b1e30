/* Totals since the daemon started, for /metrics. */
#ifndef ENGINE_COUNTERS_H
#define ENGINE_COUNTERS_H

#include <stdatomic.h>

extern struct counters {
    atomic_int_fast64_t observations, leases, lease_failures;
} counters;

#endif
