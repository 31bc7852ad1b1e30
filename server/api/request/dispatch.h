/* Takes a call to the thread that runs its handler, and back to the front thread. */
#ifndef API_REQUEST_DISPATCH_H
#define API_REQUEST_DISPATCH_H

#include "api/request/call.h"

/* Call it on the front thread, once the body is in and access is checked. True if the reply is
 * ready now. Otherwise call->finished runs on the front thread, later. */
bool dispatch(struct call *call);

#endif
