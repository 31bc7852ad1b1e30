/* The orders in which a report's designs can be listed. */
#ifndef STUDY_REPORT_ORDER_H
#define STUDY_REPORT_ORDER_H

#include "study/report/report.h"

enum sort_key {
    BY_INDEX,
    BY_NAME,
    BY_N,
    BY_PENDING,
    BY_MEAN,
    BY_VARIANCE,
    BY_P_BEST,
    BY_TARGET,
    BY_P_FEASIBLE,
    BY_RANK, /* the selected designs, best first, and then the likeliest of the rest */
};
extern const char *const sort_key_names[];

struct sorting {
    enum sort_key key;
    bool descending;
};

struct order {
    size_t *designs; /* the first `wanted`, or all if there are fewer; the caller frees it */
    size_t total;
};

/* Orders the `chosen` designs, or all if it is NULL. Undefined figures come last. Where the best
 * come first, the selected come before their equals. It is quick when few are wanted. */
struct order order_designs(const struct report *report, struct sorting sorting, const bool *chosen,
                           size_t wanted);

#endif
