/* With separate seeds, a design's data are its sums: one ocba_sums for each output. They are stored
 * with the design, so a study loads without reading its observations. */
#ifndef STUDY_VALUES_SUMS_H
#define STUDY_VALUES_SUMS_H

#include "store/observations.h"
#include "study/study.h"

/* `sums` has one item for each output. An absent output is passed over. */
void sums_add_observation(ocba_sums *sums, const struct observation_row *row);
/* Fills one item for each output. */
void study_get_sums(const struct study *study, size_t design, ocba_sums *sums);
/* Replaces the design's data, and marks it to be saved. */
void study_set_sums(struct study *study, size_t design, const ocba_sums *sums);

#endif
