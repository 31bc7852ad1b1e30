/* Where each of a study's outputs is found in what the command gives: --pattern, --field and
 * --timeout-value. They take "OUTPUT=" in front, so they can be read only once the daemon has named
 * the outputs. */
#ifndef CLI_WORK_RESULTS_SOURCES_H
#define CLI_WORK_RESULTS_SOURCES_H

#include "cli/args/command.h"
#include "cli/work/results/pattern.h"
#include "ocba.h"

struct source {
    char *output;
    const char *field; /* of a JSON object; NULL if none was given */
    /* "wait=(.*) min" may be the output wait and a pattern, or a pattern for the text "wait=3 min".
     * The second reading is `whole`, and wins where it matches. Either may be NULL. */
    struct pattern *pattern, *whole;
    const char *pattern_as_given; /* NULL if there is none */
    double timeout_value;         /* NaN if there is none */
};

/* Zeroed, the outputs are not known yet. */
struct sources {
    struct source items[OCBA_MAX_OUTPUTS];
    size_t count;
    bool named;         /* the study names its outputs, so a result has `values` and not `value` */
    const char *within; /* the field that holds the object with several outputs, or NULL */
};

/* What can be checked without the study. Gives an exit status, having said why if it is not 0. */
int sources_check_flags(const struct arguments *arguments);
/* `outputs` is a list of names, or NULL for a study that names none. `objective` is the name of the
 * output to which a bare --timeout-value applies, or "". On failure, says why in `mistake`. */
bool sources_read(struct sources *sources, const struct arguments *arguments, const json_t *outputs,
                  const char *objective, struct buffer *mistake);
void sources_free(struct sources *sources);

#endif
