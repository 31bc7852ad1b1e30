/* Making, listing and revoking tokens. */
#include "api/reply/listing.h"
#include "api/request/access.h"
#include "api/request/fields.h"
#include "api/routes/handlers.h"
#include "common/base/memory.h"
#include "study/trial/roles.h"

#include <stdio.h>
#include <string.h>

#define PREFIX "ocba_"
enum { SECRET_DIGITS = 48 };

static const struct place STUDY = {NULL, "study"}, SITE_FIELD = {NULL, "site"};

static void write_description(struct buffer *out, const struct token_row *token)
{
    emit_integer(out, "id", token->id);
    emit_text(out, "role", role_names[token->role]);
    emit_text(out, "site", *token->site ? token->site : NULL);
    emit_text(out, "label", *token->label ? token->label : NULL);
    emit_time(out, "expires_at", token->expires_at);
    emit_bool(out, "leases_only", token->leases_only);
}

static void write_token(struct buffer *out, const struct token_row *token, const char *secret)
{
    emit_object(out, NULL);
    write_description(out, token);
    if (secret)
        emit_text(out, "token", secret);
    emit_text(out, "study", token->study_id ? token->study : "*");
    emit_time(out, "created_at", token->created_at);
    emit_time(out, "last_used_at", token->last_used_at);
    emit_time(out, "revoked_at", token->revoked_at);
    emit_object_end(out);
}

/* A token for every study belongs to no one trail, and is in the log alone. */
static void audit_token(struct call *call, const char *action, const struct token_row *token)
{
    call->event_token = allocate(1, sizeof *token);
    *call->event_token = *token;
    if (!token->study_id || !store_find_study(call->store, token->study, &call->found))
        return;
    call->row = &call->found;
    call->request.study = call->found.name;
    struct audit_entry entry = audit_begin(action, NULL);
    write_description(&entry.detail, token);
    audit_append(call->store, token->study_id, call_actor(call), &entry);
}

static bool read_scope(struct call *call, const char *study, struct token_row *token)
{
    if (!role_manages(call->caller.role, token->role))
        return refuse(call, FORBIDDEN, FIELD(NULL, "role"),
                      "A monitor makes tokens for sites only.");
    if (!study && token->role != ROLE_ADMIN)
        return refuse_field(call, MISSING_FIELD, &STUDY, "is required: a name, or \"*\" for all.");
    study = study ? study : "*";
    if (!access_covers(&call->caller, study))
        return refuse(call, FORBIDDEN, &STUDY, "This token is for the study %s alone.",
                      call->caller.study);
    if (!strcmp(study, "*"))
        return !role_is_of_one_trial(token->role) ||
               refuse_field(call, INVALID, &STUDY, "must name one trial for this role.");
    if (!store_find_study(call->store, study, &call->found))
        return refuse(call, INVALID, &STUDY, "There is no study \"%s\". Create it first.", study);
    token->study_id = call->found.id;
    snprintf(token->study, sizeof token->study, "%s", study);
    return true;
}

static bool read_limits(struct call *call, const char *expires_at, struct token_row *token)
{
    const struct place *expiry = FIELD(NULL, "expires_at");
    if (token->leases_only && token->role != ROLE_WORKER)
        return refuse_field(call, INVALID, FIELD(NULL, "leases_only"),
                            "is only for the role worker.");
    if (expires_at && !clock_parse(expires_at, &token->expires_at))
        return refuse_field(
            call, INVALID, expiry,
            "must be a time with its zone (RFC 3339), such as 2030-01-31T12:00:00Z.");
    if (expires_at && token->expires_at <= call->now.wall)
        return refuse_field(call, INVALID, expiry, "has passed already.");
    /* Or a token could outlive its own end, through one that it made. */
    int64_t latest = call->caller.expires_at;
    if (latest && !expires_at)
        token->expires_at = latest;
    return !latest || token->expires_at <= latest ||
           refuse_field(call, INVALID, expiry, "must not be later than that of your own token.");
}

static bool read_token(struct call *call, struct token_row *token)
{
    const char *study = NULL, *site = NULL, *label = NULL, *expires_at = NULL;
    if (!access_is_controlled(call->service))
        return refuse(call, ACCESS_CONTROL_OFF, NULL,
                      "Without an admin token anyone may do anything, so a token would protect "
                      "nothing. Start ocbad with --admin-token-file.");
    if (!read_fields(call, call->json, NULL,
                     FIELDS({"role", AS_CHOICE, &token->role, REQUIRED, .choices = role_names},
                            {"study", AS_TEXT, &study, OPTIONAL, 0, MAX_STUDY_NAME},
                            {"site", AS_TEXT, &site, OPTIONAL, 0, MAX_NAME},
                            {"label", AS_TEXT, &label, OPTIONAL, 0, MAX_NAME},
                            {"expires_at", AS_TEXT, &expires_at, OPTIONAL, 0, MAX_NAME},
                            {"leases_only", AS_BOOL, &token->leases_only, OPTIONAL})) ||
        !read_scope(call, study, token) || !read_limits(call, expires_at, token))
        return false;
    if (token->role == ROLE_SITE && !site)
        return refuse_field(call, MISSING_FIELD, &SITE_FIELD, "is required for the role site.");
    if (!role_may_have_site(token->role) && site)
        return refuse_field(call, INVALID, &SITE_FIELD,
                            "is only for the roles site, pharmacist and dispenser.");
    snprintf(token->site, sizeof token->site, "%s", site ? site : "");
    snprintf(token->label, sizeof token->label, "%s", label ? label : "");
    return true;
}

void post_token(struct call *call)
{
    struct token_row token = {.created_at = call->now.wall};
    if (!read_token(call, &token))
        return;
    char secret[sizeof PREFIX + SECRET_DIGITS] = PREFIX, hash[DIGEST_SIZE];
    random_hex(secret + strlen(PREFIX), SECRET_DIGITS + 1);
    digest_of(secret, hash);
    store_insert_token(call->store, &token, hash);
    audit_token(call, "token_create", &token);
    call->event = "token_created";
    call->holds_secret = true;
    call->reply.status = 201;
    write_token(&call->reply.body, &token, secret);
}

static void fill_tokens(struct store *store, struct listing *listing)
{
    struct token_row token;
    for (int64_t after = listing->after;
         store_next_token(store, listing->caller.study_id, after, &token); after = token.id) {
        if (!role_manages(listing->caller.role, token.role))
            continue;
        if (!listing_admits(listing, token.id))
            break;
        write_token(listing->out, &token, NULL);
    }
}

void get_tokens(struct call *call)
{
    listing_reply(call, listing_for(call, "tokens", fill_tokens));
}

void delete_token(struct call *call)
{
    struct token_row token;
    if (!store_find_token(call->store, call_id(call), &token) ||
        !access_covers(&call->caller, token.study) ||
        !role_manages(call->caller.role, token.role)) {
        refuse(call, UNKNOWN_TOKEN, NULL,
               "There is no token with this id. GET /v1/tokens lists them.");
        return;
    }
    call->reply.status = 204;
    if (token.revoked_at)
        return;
    store_revoke_token(call->store, token.id, call->now.wall);
    audit_token(call, "token_revoke", &token);
    call->event = "token_revoked";
}
