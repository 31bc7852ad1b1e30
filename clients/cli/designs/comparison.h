/* --only: comparisons of a grid's params, such as s<S, 2*nurses+doctors<=12 or policy!=fifo. */
#ifndef CLI_DESIGNS_COMPARISON_H
#define CLI_DESIGNS_COMPARISON_H

#include "common/base/buffer.h"

#include <jansson.h>
#include <stdbool.h>

/* Whether it holds for `params`, an object. False, with the cause in `mistake`, if it is malformed
 * or does not suit them. `axes` has each param's list of values: a word that is no param must be
 * one of those. */
bool comparison_holds(const char *comparison, const json_t *params, const json_t *axes,
                      struct buffer *mistake);

#endif
