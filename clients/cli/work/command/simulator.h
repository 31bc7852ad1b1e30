/* The user's command, with how to feed it and how to read it. */
#ifndef CLI_WORK_COMMAND_SIMULATOR_H
#define CLI_WORK_COMMAND_SIMULATOR_H

#include "cli/work/folders/folder.h"
#include "cli/work/results/sources.h"

struct simulator {
    char *const *words;      /* with placeholders; ends with NULL */
    const char *result_file; /* with placeholders; NULL for standard output */
    struct folder_plan folders;
    struct sources sources; /* read once the study's outputs are known */
};

/* The flags that describe it. */
extern const struct flag SIMULATOR_FLAGS[];

/* From those flags and the words after `--`. Gives an exit status, having said why if it is not 0.
 * Give it zeroed, and free it either way. */
int simulator_read(struct simulator *simulator, const struct arguments *arguments);
/* Whether the lease has a value for every placeholder. If not, `mistake` says which. */
bool simulator_suits(const struct simulator *simulator, const json_t *lease,
                     struct buffer *mistake);
void simulator_free(struct simulator *simulator);

#endif
