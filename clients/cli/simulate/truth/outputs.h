/* The outputs of a truth as the flags name them, and the flags that are given once for each. */
#ifndef CLI_SIMULATE_TRUTH_OUTPUTS_H
#define CLI_SIMULATE_TRUTH_OUTPUTS_H

#include "cli/args/command.h"
#include "cli/simulate/truth/truth.h"

struct named_outputs {
    size_t count;                  /* at least 1 */
    char *names[OCBA_MAX_OUTPUTS]; /* the only one is NULL if no flag names it */
    bool binary[OCBA_MAX_OUTPUTS];
};

/* Takes them from --output, or else from the NAME= of each --means or --data, and checks that each
 * flag that is given by output names them rightly. Gives an exit status, having said why if it is
 * not 0. Free them either way. */
int outputs_from_flags(const struct arguments *arguments, struct named_outputs *outputs);
void named_outputs_free(struct named_outputs *outputs);

/* What follows NAME= in the flag that names this output; or NULL. */
const char *flag_for_output(const struct arguments *arguments, const char *flag,
                            const struct named_outputs *outputs, size_t output);
/* The flag's text that names no output; or NULL. */
const char *flag_for_all(const struct arguments *arguments, const char *flag,
                         const struct named_outputs *outputs);

#endif
