/* Totals since the daemon started, for /metrics. */
#ifndef STUDY_COUNTERS_H
#define STUDY_COUNTERS_H

#include <stdatomic.h>

extern struct counters {
    atomic_int_fast64_t observations, leases, lease_failures;
} counters;

#endif
