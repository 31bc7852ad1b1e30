/* What a report says of one design, as fields of an open object. */
#ifndef API_ROUTES_STUDIES_ESTIMATES_H
#define API_ROUTES_STUDIES_ESTIMATES_H

#include "study/report/report.h"

/* From `mean` to `versus_control`. */
void estimates_write(struct buffer *out, const struct report *report, size_t design);
/* `interval`; null unless both ends are finite. */
void status_write_interval(struct buffer *out, double low, double high);

#endif
