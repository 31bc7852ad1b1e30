/* Choosing designs by their params, with comparisons such as `beds>=45,mode=fast`.
 *
 * A design is chosen if it meets every comparison, and it meets none on a param that it lacks.
 * Two numbers are compared as numbers. Anything else is compared as text, by = and != alone.
 * A backslash makes the next character plain. */
#ifndef STUDY_PARAMS_FILTER_H
#define STUDY_PARAMS_FILTER_H

#include "store/studies.h"

enum { MOST_COMPARISONS = 32 };

enum filter_fault {
    FILTER_IS_SOUND,
    FILTER_LACKS_COMPARISON, /* a part has no name, or no sign */
    FILTER_ORDERS_TEXT,      /* < or > with something other than a number */
    FILTER_HAS_UNKNOWN_PARAM,
    FILTER_IS_TOO_LONG,
};

/* Sets `chosen[i]`, which starts false, for each design that meets the filter. On a fault, writes
 * the part of the filter that has it to `culprit`. Takes a pass over every design. */
enum filter_fault filter_designs(struct store *store, const struct study_row *study,
                                 const char *filter, bool *chosen, struct buffer *culprit);

#endif
