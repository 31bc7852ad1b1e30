/* What `ocba status` says beside the answer: where the doubt lies, and whether work has stalled. */
#ifndef CLI_STATUS_ADVICE_H
#define CLI_STATUS_ADVICE_H

#include <jansson.h>
#include <stdbool.h>

/* The likeliest designs are then those that least is known about. */
bool doubt_lies_with_the_barely_sampled(const json_t *status);

/* Each prints nothing if there is nothing worth saying. */
void advice_print_doubt(const json_t *status);
void advice_print_idleness(const json_t *status);

#endif
