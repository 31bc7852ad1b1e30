/* The seed that a replication runs with. */
#ifndef STUDY_SIMULATION_SEEDS_H
#define STUDY_SIMULATION_SEEDS_H

#include "store/studies.h"

/* From 1 to 2^31 - 1, and distinct within the study. It is computed and not stored, so the formula
 * is part of the database format and must never change. */
int64_t replication_seed(struct store *store, const struct study_row *study, size_t design,
                         int64_t replication, int64_t lease);

#endif
