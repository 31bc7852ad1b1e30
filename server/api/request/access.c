#include "api/request/access.h"

#include "api/service.h"

#include <string.h>

bool access_is_controlled(const struct service *service)
{
    return *service->admin_hash;
}

bool access_covers(const struct token_row *caller, const char *study)
{
    return !caller->study_id || !strcmp(caller->study, study);
}

static bool identify(struct call *call)
{
    struct service *service = call->service;
    call->caller = (struct token_row){.role = ROLE_ADMIN};
    if (!access_is_controlled(service))
        return true;
    if (!call->request.bearer)
        return refuse(call, UNAUTHENTICATED, NULL,
                      "This route needs a token. Send it as Authorization: Bearer TOKEN.");
    char hash[DIGEST_SIZE];
    digest_of(call->request.bearer, hash);
    if (!sodium_memcmp(hash, service->admin_hash, sizeof hash))
        return true;
    bool known = store_find_live_token(service->front_store, hash, &call->caller);
    if (!store_finish(service->front_store))
        return refuse(call, STORAGE_UNAVAILABLE, NULL, "The database cannot be read. Try again.");
    return known || refuse(call, UNAUTHENTICATED, NULL,
                           "The token is unknown or revoked. Ask an admin for a new one.");
}

bool access_check(struct call *call)
{
    unsigned roles = call->endpoint->roles;
    if (roles & ANYONE)
        return true;
    if (!identify(call))
        return false;
    const struct token_row *caller = &call->caller;
    if (!(roles & 1U << caller->role))
        return refuse(call, FORBIDDEN, NULL, "A token of the role %s may not do this.",
                      role_names[caller->role]);
    if ((caller->study_id && roles & OF_EVERY_STUDY) ||
        (call->request.study && !access_covers(caller, call->request.study)))
        return refuse(call, FORBIDDEN, NULL, "This token is for the study %s alone.",
                      caller->study);
    return true;
}

bool access_still_holds(struct service *service, int64_t token)
{
    struct token_row row;
    if (!token)
        return true;
    bool holds = store_find_token(service->front_store, token, &row) && !row.revoked_at;
    return store_finish(service->front_store) && holds;
}

struct actor call_actor(const struct call *call)
{
    return (struct actor){&call->caller, access_is_controlled(call->service), call->now.wall};
}

void access_name_actor(const struct call *call, struct buffer *out)
{
    actor_write_name(out, call_actor(call));
}
