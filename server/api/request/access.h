/* Who is calling, and whether they may. */
#ifndef API_REQUEST_ACCESS_H
#define API_REQUEST_ACCESS_H

#include "api/request/call.h"
#include "study/audit.h"

/* On the front thread, before the body is read. Fills call->caller, or refuses. */
bool access_check(struct call *call);
bool access_is_controlled(const struct service *service);
bool access_covers(const struct token_row *caller, const char *study);

/* What let a call in. A stream outlives its check, so it keeps this to be checked again. */
struct pass {
    int64_t token; /* 0 for the admin token, or for none */
    int64_t admin_token_changes;
};

struct pass access_pass(const struct call *call);
/* On the front thread. False once the token is revoked, has expired or has been replaced. */
bool access_still_holds(struct service *service, struct pass pass);

/* The caller and the time, for a change that is audited. It lasts as long as the call. */
struct actor call_actor(const struct call *call);
/* The caller as the audit trail and the log name them. */
void access_name_actor(const struct call *call, struct buffer *out);

#endif
