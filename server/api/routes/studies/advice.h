/* The parts of a status that say how far to trust its answer, as fields of an open object. */
#ifndef API_ROUTES_STUDIES_ADVICE_H
#define API_ROUTES_STUDIES_ADVICE_H

#include "study/report/report.h"

void advice_write(struct buffer *out, const struct report *report);

#endif
