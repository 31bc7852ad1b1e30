/* The orders in which designs can be listed. */
#ifndef API_ROUTES_STUDIES_DESIGN_ORDER_H
#define API_ROUTES_STUDIES_DESIGN_ORDER_H

#include "api/request/call.h"

struct sorting {
    enum { BY_INDEX, BY_NAME, BY_N, BY_PENDING, BY_MEAN, BY_VARIANCE, BY_P_BEST, BY_TARGET } key;
    bool descending;
};

/* From the query's `sort`. */
bool read_sorting(struct call *call, struct sorting *sorting);
/* Every design's index, for the caller to free. Undefined figures come last. Where the best come
 * first, the leader comes before its equals. */
size_t *design_order(const struct report *report, struct sorting sorting);

#endif
