/* From what a command gave to its result, or to why it has none. A result is {"value": X}, or
 * {"values": {OUTPUT: X}} for a study that names its outputs. The caller decrefs it. */
#ifndef CLI_WORK_RESULTS_RESULT_H
#define CLI_WORK_RESULTS_RESULT_H

#include "cli/work/command/process.h"
#include "cli/work/results/sources.h"

/* What the patterns have matched so far in one run's text. Only the end of a long text is kept, so
 * it is searched as it passes. Give it zeroed, but for `sources`. */
struct matches {
    const struct sources *sources;
    struct {
        char *pattern, *whole;
    } groups[OCBA_MAX_OUTPUTS];
};

/* A capture's `before_cut`, with the matches as its context. */
void matches_search(const struct capture *text, void *matches);
void matches_free(struct matches *matches);

/* `what` names the text in a cause, as "standard output". An output that it lacks is left out, for
 * the daemon to judge, unless it lacks them all. NULL, with the cause, if there is no result. */
json_t *result_read(const struct capture *text, const char *what, struct matches *matches,
                    struct buffer *cause);
/* That of --timeout-value, or NULL if there is none. */
json_t *result_of_timeout(const struct sources *sources);
/* The end of standard error and then the cause, as valid UTF-8, for the caller to free. */
char *result_error(const struct process *process, const char *cause);

#endif
