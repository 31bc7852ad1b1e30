/* Finds the token of a call, and compares it with what the call's route allows. */
#include "api/request/access.h"

#include "api/service.h"

#include <string.h>

bool access_is_controlled(const struct service *service)
{
    return service->has_admin_token;
}

bool access_covers(const struct token_row *caller, const char *study)
{
    return !caller->study_id || !strcmp(caller->study, study);
}

static bool has_expired(const struct token_row *token, struct moment now)
{
    return token->expires_at && now.wall >= token->expires_at;
}

static bool identify(struct call *call)
{
    struct service *service = call->service;
    call->caller = (struct token_row){.role = ROLE_ADMIN};
    call->admin_token_changes = service->admin_token_changes;
    if (!access_is_controlled(service))
        return true;
    if (!call->request.bearer)
        return refuse(call, UNAUTHENTICATED, NULL,
                      "This route needs a token. Send it as Authorization: Bearer TOKEN.");
    char hash[DIGEST_SIZE];
    digest_of(call->request.bearer, hash);
    if (!sodium_memcmp(hash, service->admin_hash, sizeof hash))
        return true;
    bool known = store_find_token_by_hash(service->front_store, hash, &call->caller);
    if (!store_finish(service->front_store))
        return refuse_storage(call, service->front_store);
    if (!known || call->caller.revoked_at)
        return refuse(call, UNAUTHENTICATED, NULL,
                      "The token is unknown or revoked. Ask an admin for a new one.");
    struct moment now = clock_now();
    if (has_expired(&call->caller, now))
        return refuse(call, UNAUTHENTICATED, NULL,
                      "The token has expired. Ask an admin for a new one.");
    token_use_note(&service->token_use, &service->engine, &call->caller, now);
    return true;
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

struct pass access_pass(const struct call *call)
{
    return (struct pass){call->caller.id, call->admin_token_changes};
}

bool access_still_holds(struct service *service, struct pass pass)
{
    if (!pass.token)
        return pass.admin_token_changes == service->admin_token_changes;
    struct token_row row;
    bool holds = store_find_token(service->front_store, pass.token, &row) && !row.revoked_at &&
                 !has_expired(&row, clock_now());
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
