/* The values of one result, checked against the study's outputs. They are held as an array with a
 * number for each output, in the outputs' order, and NaN for one that is absent.
 *
 * Each function that gives false has said why in `problem`, naming the output. */
#ifndef COMMON_SPEC_QUESTION_VALUES_H
#define COMMON_SPEC_QUESTION_VALUES_H

#include "common/spec/settings.h"

/* Reads the field `value` or `values` of `object`, whose place is `at`. One of them is required,
 * and so is every output that the question needs. */
bool values_read(struct problem *problem, const struct settings *settings, json_t *object,
                 const struct place *at, double *values);
/* The same over values that stand, of n runs: an output that is not named keeps its value, and null
 * removes one. If n is over 1 they are a summary's means. */
bool values_read_change(struct problem *problem, const struct settings *settings, json_t *object,
                        const struct place *at, int64_t n, double *values);
/* Reads the fields `mean` and `variance` of a summary of n runs. Each is a number in a study of one
 * output, or else an object by output. With an n of 1 the variances are NaN. */
bool summary_read(struct problem *problem, const struct settings *settings, json_t *object,
                  const struct place *at, int64_t n, double *means, double *variances);

/* Why an output cannot have this value, or this mean of n values, as in "must be 0 or 1". Adds that
 * to `why` and gives false. For readers of other things than JSON. */
bool value_suits(const struct output *output, double value, int64_t n, struct buffer *why);
/* The mean and the variance of n values of a binary output both follow from the number of ones.
 * Sets them from a mean that suits, which may have been rounded. */
void binary_summary_complete(int64_t n, double *mean, double *variance);

/* An object by output, with null for one that is absent. `key` is as for emit.h. */
void values_write(struct buffer *out, const char *key, const struct settings *settings,
                  const double *values);
/* Whether they are equal, and absent in the same places. */
bool values_equal(const double *a, const double *b, size_t count);

#endif
