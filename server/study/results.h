/* Taking in values, and putting them right. */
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
enum receipt study_compare(const struct observation_row *result,
                           const struct observation_row *earlier);
bool study_has_lease(const struct study *study, int64_t lease);

/* Both leave the posterior as if the observation had been right, or never sent. */
void study_correct(struct study *study, struct observation_row *observation, double value);
void study_void(struct study *study, struct observation_row *observation);

#endif
