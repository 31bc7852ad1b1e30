/* Putting a stored value right. Its design's sums are taken afresh from the stored values, because
 * subtracting a wildly wrong one would leave its rounding error behind. With common seeds the
 * selector has the values themselves, and one is taken out or replaced. */
#ifndef STUDY_CORRECTIONS_H
#define STUDY_CORRECTIONS_H

#include "store/observations.h"
#include "study/audit.h"

struct correction {
    struct observation_row observation;
    bool voids;
    double values[OCBA_MAX_OUTPUTS]; /* the right ones, one for each output, unless it voids */

    /* The corrected design's sums over one study's first observations. Zeroed, over none. */
    struct recount {
        int64_t study, last_observation;
        ocba_sums sums[OCBA_MAX_OUTPUTS];
    } recount;
};

/* Carries the recount on to the study's last observation. A reader may do this ahead of the writer,
 * so long as no other correction comes between them. */
void correction_recount(struct correction *correction, struct store *store,
                        const struct study_row *study);
/* A void observation stays void. */
bool correction_is_possible(const struct correction *correction);
/* Leaves the posterior as if the observation had been right, or never sent, and audits the change.
 * False if the observation has those values already, so that there is nothing to do. */
bool correction_apply(struct correction *correction, struct study *study, struct actor actor,
                      const char *reason);

#endif
