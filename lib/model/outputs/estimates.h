/* The figures that are shown for each design, under any question but the paper's. */
#ifndef OCBA_MODEL_OUTPUTS_ESTIMATES_H
#define OCBA_MODEL_OUTPUTS_ESTIMATES_H

#include "ocba.h"

/* Fills every design's estimate of the objective, or of the first output if the objective is known.
 * Leaves the probabilities and the target share NaN. */
void ocba_describe_designs(ocba_selector *selector, ocba_estimate *estimates);

#endif
