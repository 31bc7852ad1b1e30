/* Taking in values. */
#ifndef STUDY_RESULTS_H
#define STUDY_RESULTS_H

#include "store/observations.h"
#include "study/study.h"

enum receipt { ACCEPTED, DUPLICATE, CONFLICT };

/* Stores a result, unless its lease or key has one already, which is then left in `earlier`.
 * Give value, n, variance and observed_at, with either a lease that exists or a design. The rest is
 * filled in. Follow a batch with study_settle. */
enum receipt study_observe(struct study *study, struct observation_row *result,
                           struct observation_row *earlier);
/* The same, for a result without a lease that is known to be new. */
void study_accept(struct study *study, struct observation_row *result);
enum receipt study_compare(const struct observation_row *result,
                           const struct observation_row *earlier);
/* In any state. Not every id below the last is one: a restore leaves a gap. */
bool study_has_lease(struct study *study, int64_t lease);
void stats_add_observation(ocba_stats *stats, const struct observation_row *row);

#endif
