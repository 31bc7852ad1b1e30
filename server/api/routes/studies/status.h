/* A study's status, as JSON. */
#ifndef API_ROUTES_STUDIES_STATUS_H
#define API_ROUTES_STUDIES_STATUS_H

#include "api/request/call.h"

/* With all of a few designs, or the leader and the likeliest of many. */
void status_write_for_event(struct buffer *out, struct report *report);
/* state, finish_reason, observed, pending and budget, as fields of an open object. */
void status_write_progress(struct buffer *out, const struct study_row *row);
/* best, pcs and log10_pfs, likewise. */
void status_write_verdict(struct buffer *out, const struct report *report);

#endif
