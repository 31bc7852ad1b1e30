/* Building the path and query of a request. */
#ifndef CLI_HTTP_PATH_H
#define CLI_HTTP_PATH_H

#include "common/base/buffer.h"

/* "/v1/studies/STUDY" and then `rest`, such as "/next" or "". */
struct buffer study_path(const char *study, const char *rest);
/* The same for one of a trial's subjects. */
struct buffer subject_path(const char *study, const char *subject, const char *rest);
/* Adds "/" and the text, percent-encoded. */
void path_segment(struct buffer *path, const char *text);
/* Adds "?name=value" or "&name=value", percent-encoded. */
void path_query(struct buffer *path, const char *name, const char *value);

#endif
