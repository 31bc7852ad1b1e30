/* The `designs` of a request: a list, or a count. */
#ifndef API_ROUTES_STUDIES_DESIGN_LIST_H
#define API_ROUTES_STUDIES_DESIGN_LIST_H

#include "api/request/call.h"
#include "study/lifecycle.h"

struct design_list {
    struct new_design *items;
    size_t count;
};

/* A count numbers on from the study's design_count. Free the list even after a refusal. */
bool design_list_read(struct call *call, const struct study_row *row, json_t *json,
                      struct design_list *list);
/* Refuses designs that would take the study past its limit, or its min_shares past 1. */
bool design_list_fits(struct call *call, const struct study_row *row,
                      const struct design_list *list, double min_shares_so_far);
/* For the audit trail: a trial's designs in full, so that it can be replayed; else their number. */
void design_list_write(struct buffer *out, const struct study_row *row,
                       const struct design_list *list);
void design_list_free(struct design_list *list);

#endif
