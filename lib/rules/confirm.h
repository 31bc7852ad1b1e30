/* Confirming a stop that is all but met. */
#ifndef OCBA_RULES_CONFIRM_H
#define OCBA_RULES_CONFIRM_H

#include "ocba.h"

/* The design that most holds the stop up, with the reason OCBA_CONFIRM. OCBA_NONE unless the stop
 * is all but met, or if the work that is pending should be enough to meet it. */
ocba_pick ocba_confirming_pick(ocba_selector *selector);

#endif
