/* What a status says of a trial, beyond what it says of any study. */
#ifndef API_ROUTES_TRIALS_TRIAL_STATUS_H
#define API_ROUTES_TRIALS_TRIAL_STATUS_H

#include "study/report/report.h"

/* The field `trial`, which is null for a simulation. */
void trial_status_write(struct buffer *out, const struct report *report);
/* Adds a trial's fields to the open object of a design. */
void trial_status_write_design(struct buffer *out, const struct report *report, size_t design);
/* The field `trial` of GET /v1/me: what a blinded site needs to fill in its forms. `row` may be
 * NULL. */
void trial_status_write_blinded(struct buffer *out, const struct study_row *row);

#endif
