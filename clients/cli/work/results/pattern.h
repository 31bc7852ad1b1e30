/* --pattern: a regular expression, in Perl's syntax, whose first group is a result. */
#ifndef CLI_WORK_RESULTS_PATTERN_H
#define CLI_WORK_RESULTS_PATTERN_H

#include "common/base/buffer.h"

struct pattern;

/* NULL, with the cause in `mistake`, if it is malformed or has no group. ^ and $ match at lines. */
struct pattern *pattern_compile(const char *expression, struct buffer *mistake);
/* If the text has a match, replaces `*group` by the first group of the last one. The caller frees
 * it. A search that is too costly to finish leaves words there that say so. NULL matches nothing.
 */
void pattern_find_last(const struct pattern *pattern, const char *text, size_t length,
                       char **group);
void pattern_free(struct pattern *pattern);

#endif
