#ifndef API_OBSERVATIONS_H
#define API_OBSERVATIONS_H

#include "api/call.h"

void reply_with_observation(struct call *call, int64_t id);

#endif
