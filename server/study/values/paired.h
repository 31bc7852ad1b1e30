/* With common seeds, a design's data are its observations that stand, one for each replication. The
 * selector keeps them all, and is filled from the store when the study loads. Its answers depend on
 * nothing else, so they are the same after a restart, in whatever order the results came. */
#ifndef STUDY_VALUES_PAIRED_H
#define STUDY_VALUES_PAIRED_H

#include "store/observations.h"
#include "study/study.h"

/* Gives the selector the observations after the one with that id; with 0, all of them. */
void paired_load(struct study *study, int64_t after);

/* Each keeps `observed` in step, and marks the design to be saved. */
void paired_add(struct study *study, const struct observation_row *row);
void paired_remove(struct study *study, const struct observation_row *row);

/* Whether the result's design has its replication already. If so, fills the values of `held`. */
bool paired_find(const struct study *study, const struct observation_row *result,
                 struct observation_row *held);
/* Moves the design's `issued` on past the replications that it has from elsewhere. A design thus
 * runs the lowest ones that it lacks, which are those that the others have too. */
void paired_skip_held(struct study *study, size_t design);
/* Whether there is no room for the results of more work than is pending. */
bool paired_is_full(const struct study *study);

/* Finds whether a batch of results fits, before any is stored. Start it zeroed. */
struct paired_demand {
    struct paired_block {
        size_t design;
        int64_t first_replication;
    } * blocks;
    size_t count, capacity;
};

void paired_demand_add(struct paired_demand *demand, size_t design, int64_t replication);
/* The same for a result, whose lease may have to say which they are. */
void paired_demand_add_result(struct paired_demand *demand, struct study *study,
                              const struct observation_row *result);
/* Frees the demand. */
bool paired_demand_fits(struct paired_demand *demand, const struct study *study);

#endif
