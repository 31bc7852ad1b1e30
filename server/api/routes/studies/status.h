/* A study's status, as JSON. */
#ifndef API_ROUTES_STUDIES_STATUS_H
#define API_ROUTES_STUDIES_STATUS_H

#include "api/request/call.h"

/* The report of the call's study, on a reader. NULL if the store has failed, or if the handler
 * should return for the call to be moved to a slower reader. */
struct report *status_report(struct call *call);

/* The whole status, as an object without a key. */
void status_write(struct buffer *out, struct report *report);
/* With all of a few designs, or the leader and the likeliest of many. */
void status_write_for_event(struct buffer *out, struct report *report);
/* state, finish_reason, observed, pending and budget, as fields of an open object. */
void status_write_progress(struct buffer *out, const struct study_row *row);
/* best, selected, pcs, pcs_is_bound and log10_pfs, likewise. */
void status_write_verdict(struct buffer *out, const struct report *report);
/* An item of a list of designs. */
void status_write_design(struct buffer *out, struct report *report, size_t design);

#endif
