/* One stored observation as a reply, for the routes that change one. */
#ifndef API_ROUTES_RESULTS_OBSERVATIONS_H
#define API_ROUTES_RESULTS_OBSERVATIONS_H

#include "api/request/call.h"

void reply_with_observation(struct call *call, int64_t id);

#endif
