/* A truth from pilot data: their means are taken as true, and their rows can be drawn again. */
#ifndef CLI_SIMULATE_TRUTH_PILOT_H
#define CLI_SIMULATE_TRUTH_PILOT_H

#include "cli/simulate/truth/outputs.h"

/* Reads the files of --data. With `resample` the truth keeps their rows: with --common-seeds, those
 * of the replications that every design has. If no flag but --value-column names the outputs,
 * `outputs` gets those names. Gives an exit status, having said why if it is not 0. Free the truth
 * either way. */
int truth_from_pilot(const struct arguments *arguments, struct named_outputs *outputs,
                     bool resample, struct truth *truth);

#endif
