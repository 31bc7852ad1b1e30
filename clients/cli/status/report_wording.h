/* A trial's settings and audit entries as its report gives them, for readers who know no JSON. */
#ifndef CLI_STATUS_REPORT_WORDING_H
#define CLI_STATUS_REPORT_WORDING_H

#include "common/base/buffer.h"

#include <jansson.h>

/* Adds, for example, "severity (mild, severe); site (as enrolled)". */
void word_setting(struct buffer *out, const char *name, const json_t *value);
/* Adds, for example, "design 20 mg, observation 4, was 8, now 0.8", or "-" if there is no detail.
 */
void word_entry_detail(struct buffer *out, const json_t *entry);

#endif
