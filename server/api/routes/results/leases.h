/* Handing out leases, which a report of results may also ask for. */
#ifndef API_ROUTES_RESULTS_LEASES_H
#define API_ROUTES_RESULTS_LEASES_H

#include "api/request/call.h"

/* Hands out up to `count` leases, and adds them and the study's progress to the open reply. */
void reply_with_leases(struct call *call, int64_t count, const char *worker);

#endif
