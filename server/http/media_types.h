/* Whether a request sends CSV, and whether it asks for CSV. Each header may be NULL. */
#ifndef HTTP_MEDIA_TYPES_H
#define HTTP_MEDIA_TYPES_H

#include <stdbool.h>

/* Also true of a workbook, which goes to the same reader. */
bool content_type_is_csv(const char *content_type);
/* True if Accept names CSV, and prefers it to JSON. Of equals, the one named first wins. */
bool accept_prefers_csv(const char *accept);

#endif
