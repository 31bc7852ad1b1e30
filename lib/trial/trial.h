/* A trial's insides. */
#ifndef OCBA_TRIAL_TRIAL_H
#define OCBA_TRIAL_TRIAL_H

#include "ocba.h"

struct ocba_trial {
    ocba_selector *selector;
    ocba_protocol protocol; /* its lists point into this struct */
    int64_t looks[OCBA_MAX_LOOKS];
    ocba_progress progress;

    /* The arms, a list a field, for the first `room` designs. The rest are as if zeroed. */
    size_t room;
    int64_t *enrolled;
    double *min_shares, *look_shares, *dues;
    double *scratch;
    ocba_closure *closures; /* of the last review */
};

/* Makes room for every design that the selector has by now. False if out of memory. */
bool ocba_trial_reserve(ocba_trial *trial);

#endif
