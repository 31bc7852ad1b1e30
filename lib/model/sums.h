/* What the library itself asks of an ocba_sums. */
#ifndef OCBA_MODEL_SUMS_H
#define OCBA_MODEL_SUMS_H

#include "ocba.h"

/* Whether some values could have given these sums, as far as overflow is concerned. */
bool ocba_sums_valid(ocba_sums sums);
/* The sample skewness g: the mean cubed deviation over the mean squared one to the power 1.5. There
 * must be a single value. */
double ocba_sums_skewness(const ocba_sums *sums);

#endif
