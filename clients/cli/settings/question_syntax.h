/* The short forms of the flags that set a study's question, and of the values of its outputs. Each
 * gives NULL, having said why, if the text will not do. The daemon checks what it means. */
#ifndef CLI_SETTINGS_QUESTION_SYNTAX_H
#define CLI_SETTINGS_QUESTION_SYNTAX_H

#include "cli/args/command.h"

/* wait, overflow:binary or wait,unit=min,low=0,high=480 */
json_t *parse_output(const char *text);
/* wait or param=cost */
json_t *parse_objective(const char *text);
/* occupancy>=80 or relief>=0.45,versus=placebo,tolerance=0.05 */
json_t *parse_constraint(const char *text);

/* The body that `flags` give, as body_of does. But --value, --mean and --variance are given either
 * once, as X, or once for each output, as OUTPUT=X. X may be yes or no. */
json_t *body_with_values(const struct arguments *arguments, const struct flag *flags);
/* A reply's `values` as "wait=0.2, occupancy=81"; or, if it has none, its `value`. The caller frees
 * the text. */
char *values_in_words(const json_t *reply);

#endif
