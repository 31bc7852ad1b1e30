/* Taking in values. A result is a value, or a summary of several, as a client reports it. Once it
 * is stored it is an observation. */
#ifndef STUDY_RESULTS_H
#define STUDY_RESULTS_H

#include "store/observations.h"
#include "study/audit.h"

enum result_fault {
    RESULT_IS_SOUND,
    RESULT_HAS_UNKNOWN_LEASE,
    RESULT_OVERFILLS_STUDY, /* which would hold over MAX_BUDGET values */
};

/* Check every result of a batch before observing any. `values_before` counts those of the batch's
 * earlier results. */
enum result_fault study_check_result(struct study *study, const struct observation_row *result,
                                     int64_t values_before);

enum receipt {
    ACCEPTED,
    DUPLICATE, /* its lease or key has this result already */
    CONFLICT,  /* or has another, which stands */
};

/* Stores and audits a result, unless its lease or key has one already, or with common seeds its
 * design has that replication. That one is then left in `earlier`, where the last kind has no id.
 * Give n and the values (see observation_set_values), with either a lease or a design. A lease
 * supplies the duration and the worker where they are not given. Follow a batch with study_settle.
 */
enum receipt study_observe(struct study *study, struct actor actor, struct observation_row *result,
                           struct observation_row *earlier);
/* Stores a result without a lease that is known to be new, and has its observed_at. If it names
 * its replication, no lease is issued for that replication, nor with separate seeds for an earlier
 * one. */
void study_accept(struct study *study, struct observation_row *result);
/* DUPLICATE or CONFLICT. */
enum receipt study_compare(const struct observation_row *result,
                           const struct observation_row *earlier);
/* Whether these are the observation's values, as they stand or as they were first reported. */
bool observation_had_values(const struct observation_row *observation, const double *values);

#endif
