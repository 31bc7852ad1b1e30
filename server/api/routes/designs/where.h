/* The query parameter `where`, which chooses designs by their params. */
#ifndef API_ROUTES_DESIGNS_WHERE_H
#define API_ROUTES_DESIGNS_WHERE_H

#include "api/request/call.h"

/* Sets `chosen` to a flag for each design of the report, for the caller to free; or to NULL if
 * there is no filter or it is refused. */
bool read_where(struct call *call, const struct report *report, bool **chosen);

#endif
