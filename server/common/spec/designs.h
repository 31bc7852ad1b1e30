/* The `designs` of a request, which are a list or a count, and of an audit entry. */
#ifndef COMMON_SPEC_DESIGNS_H
#define COMMON_SPEC_DESIGNS_H

#include "common/spec/prior.h"

/* A design as its creator describes it. */
struct new_design {
    char *name;
    char *params;     /* a JSON object with its keys sorted, or NULL */
    ocba_prior prior; /* or NO_PRIOR, for the study's */
    double min_share;
    double known_objective; /* the param that is the objective, if one is */
};

/* Give it zeroed, and free it even after a refusal. */
struct design_list {
    struct new_design *items;
    size_t count;
};

/* `existing` is how many designs the study has already: a count numbers on from there. */
bool design_list_read(struct problem *problem, const struct settings *settings, size_t existing,
                      json_t *json, struct design_list *list);
/* The place of the design with that name, or OCBA_NONE. It looks through them all. */
size_t designs_find(const struct new_design *designs, size_t count, const char *name);
/* Refuses designs that would take the study past its limit, or its min_shares past 1; and first
 * designs that are too few for its question, or lack one that it names. */
bool design_list_fits(struct problem *problem, const struct settings *settings, size_t existing,
                      double existing_min_shares, const struct design_list *list);
/* For the audit trail: a trial's designs in full, so that it can be replayed; else their number. */
void design_list_write(struct buffer *out, const struct settings *settings,
                       const struct design_list *list);
void design_list_free(struct design_list *list);

#endif
