/* The flags that give a truth, for `plan` and `simulate`. */
#ifndef CLI_SIMULATE_TRUTH_FLAGS_H
#define CLI_SIMULATE_TRUTH_FLAGS_H

#include "cli/args/command.h"
#include "cli/simulate/truth/truth.h"

extern const struct flag TRUTH_FLAGS[];

/* Each gives an exit status, having said why if it is not 0. */

/* With `resample`, pilot data keep their values to draw from. Free the truth either way. */
int truth_from_flags(const struct arguments *arguments, bool resample, struct truth *truth);
/* Fills the optimal shares and their rate. `purpose` names what needs them. */
int truth_plan(const struct truth *truth, double indifference, const char *purpose, double *shares,
               double *rate);

struct numbers {
    double *values;
    size_t count;
};

/* Reads a flag's comma-separated numbers, none below `least`. Leaves `numbers` empty if the flag
 * was not given. Free the values either way. */
int read_numbers(const struct arguments *arguments, const char *flag, double least,
                 struct numbers *numbers);
/* The same for one text of a flag, which may be NULL. */
int parse_numbers(const char *flag, const char *text, double least, struct numbers *numbers);

/* The items of a flag's comma-separated value, with a NULL after the last. One free() frees all. */
char **split_at_commas(const char *text, size_t *count);

#endif
