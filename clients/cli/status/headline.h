/* The sentence that answers the question a study asked, from its status. */
#ifndef CLI_STATUS_HEADLINE_H
#define CLI_STATUS_HEADLINE_H

#include "common/base/buffer.h"

#include <jansson.h>
#include <stdbool.h>

/* As in "10mg is the lowest dose that beats placebo by 0.45, with probability 91.2% (PCS)." The
 * text holds users' names, and is not yet safe for a terminal. */
void headline_write(struct buffer *out, const json_t *status);
/* Whether its PCS is defined, and is not a lower bound so low that it says nothing. */
bool status_has_probability(const json_t *status);

#endif
