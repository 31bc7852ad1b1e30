/* What `ocba simulate` needs to know of a trial beyond its settings. */
#ifndef CLI_SIMULATE_TRIAL_OPTIONS_H
#define CLI_SIMULATE_TRIAL_OPTIONS_H

#include "cli/args/command.h"
#include "common/base/buffer.h"
#include "ocba.h"

struct scenario;

struct trial_options {
    /* What a dose is declared effective against: the setting `control`, or else the design of dose
     * 0. OCBA_NONE if there is neither, or the study is no trial. */
    size_t control;
    double threshold;      /* that the selected dose's chance of beating the control must pass */
    double type_one_error; /* NaN, or the one to find the threshold for */
    double drift;          /* of every design's mean, from the first subject to the last */

    size_t factor_count;
    size_t level_counts[OCBA_MAX_FACTORS];

    /* The case in hand. Both are false for the given truth. */
    bool is_useless; /* every design has the control's outcomes */
    bool drifts;
};

extern const struct flag TRIAL_FLAGS[];

/* Sets the trial options of a scenario that has its study. Gives an exit status, having said why if
 * it is not 0. */
int trial_options_from_flags(const struct arguments *arguments, struct scenario *scenario);
/* Adds ", looks at 40 and 80" and the like. */
void trial_options_describe(const struct scenario *scenario, struct buffer *out);

#endif
