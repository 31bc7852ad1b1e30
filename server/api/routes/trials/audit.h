/* Writing the audit trail, in the transaction of the change that it records. */
#ifndef API_ROUTES_TRIALS_AUDIT_H
#define API_ROUTES_TRIALS_AUDIT_H

#include "api/request/call.h"
#include "store/observations.h"

/* An open JSON object, to add fields to and then hand to audit. */
struct buffer audit_detail(void);
/* Appends to the trail of call->row, and frees `detail`. `subject` and `reason` may be NULL. */
void audit(struct call *call, const char *action, const char *subject, const char *reason,
           struct buffer *detail);

#endif
