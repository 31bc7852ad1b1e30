/* Confirming a stop that is all but met. */
#ifndef OCBA_RULES_CONFIRM_H
#define OCBA_RULES_CONFIRM_H

#include "ocba.h"

/* The design that most holds the stop up, with the reason OCBA_CONFIRM. Until the stop is all but
 * met, that can only be one that the rule has long neglected. OCBA_NONE if there is none, or if the
 * work that is pending should be enough to meet the stop. */
ocba_pick ocba_confirming_pick(ocba_selector *selector);

#endif
