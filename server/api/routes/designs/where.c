/* Words what is wrong with a filter. */
#include "api/routes/designs/where.h"

#include "api/request/query.h"
#include "common/base/memory.h"
#include "study/params/filter.h"

#include <stdlib.h>

static void refuse_filter(struct call *call, enum filter_fault fault, const char *part)
{
    const struct place *at = FIELD(NULL, "where");
    if (fault == FILTER_LACKS_COMPARISON)
        refuse_field(
            call, INVALID, at,
            "must be comparisons between commas, such as beds>=45,mode=fast, but has \"%.200s\".",
            part);
    else if (fault == FILTER_ORDERS_TEXT)
        refuse_field(call, INVALID, at,
                     "has \"%.200s\", but < and > need a number. Compare text with = or !=.", part);
    else if (fault == FILTER_HAS_UNKNOWN_PARAM)
        refuse_field(call, INVALID, at, "has \"%.200s\", but no design has that param.", part);
    else
        refuse_field(call, INVALID, at, "may hold at most %d comparisons.", MOST_COMPARISONS);
}

bool read_where(struct call *call, const struct report *report, bool **chosen)
{
    const char *filter = query_text(call, "where");
    *chosen = NULL;
    if (!filter || !*filter)
        return true;
    const struct study_row *study = &report->study->row;
    struct buffer culprit = {0};
    *chosen = allocate(study->design_count, sizeof **chosen);
    enum filter_fault fault = filter_designs(call->store, study, filter, *chosen, &culprit);
    if (fault) {
        refuse_filter(call, fault, culprit.data);
        free(*chosen);
        *chosen = NULL;
    }
    buffer_free(&culprit);
    return !fault;
}
