/* The ward problem: of 1,051 layouts of a hospital ward, the one with the lowest wait that fills at
 * least 80% of its beds and needs at most 50 transfers. */
#ifndef BENCH_WARD_H
#define BENCH_WARD_H

#include "unit/support/problems.h"

/* The environment variable WARD_DATA names a folder with bootcomp_wait.csv, bootcomp_occupancy.csv
 * and bootcomp_transfers.csv, from Currie and Monks' BootComp: a column a design, and a row a
 * replication. A run is then one of the complete rows. Without it, a made-up table of the same size
 * and much the same shape stands in. */
problem ward_problem(void);
bool ward_is_real(void);

#endif
