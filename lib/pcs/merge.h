/* Stands a few entrants in for a great many that are nearly alike, so that the PCS of a million
 * designs costs about what that of a hundred thousand does. */
#ifndef OCBA_PCS_MERGE_H
#define OCBA_PCS_MERGE_H

#include "pcs/integrand.h"

/* Up to this many rivals, nothing is merged. */
#define OCBA_MERGE_ABOVE 100000

typedef struct ocba_merger ocba_merger;

/* Replaces the integrand's rivals by fewer, in place, some of which are stand-ins. NULL if out
 * of memory, and the integrand is then as it was. */
ocba_merger *ocba_merge_rivals(ocba_integrand *integrand);
/* `chances` holds one for each merged entrant, as if it stood for one rival, and has room for the
 * original rivals. Replaces them by one for each of those. */
void ocba_unmerge_chances(ocba_merger *merger, double *chances);
void ocba_merger_free(ocba_merger *merger);

#endif
