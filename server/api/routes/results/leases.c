/* Asking for work, and renewing, failing or releasing it. */
#include "api/routes/results/leases.h"

#include "api/request/fields.h"
#include "api/routes/handlers.h"
#include "api/routes/studies/status.h"
#include "common/base/utf8.h"
#include "study/lifecycle.h"
#include "study/results.h"
#include "study/simulation/leases.h"
#include "study/simulation/seeds.h"

enum { RETRY_AFTER_SECONDS = 1 };

/* Spelt out, since this is the daemon's busiest text. */
static void write_offer(struct buffer *out, struct study *study, const struct offer *offer)
{
    const struct lease_row *lease = &offer->lease;
    emit_object(out, NULL);
    buffer_text(out, "\"id\":");
    buffer_integer(out, lease->id);
    buffer_text(out, ",\"design\":");
    emit_quoted(out, study->designs[lease->design].name);
    buffer_text(out, ",\"params\":");
    buffer_text(out, study_params(study, lease->design));
    buffer_text(out, ",\"replication\":");
    buffer_integer(out, lease->replication);
    buffer_text(out, ",\"seed\":");
    buffer_integer(out,
                   replication_seed(&study->row, lease->design, lease->replication, lease->id));
    buffer_text(out, ",\"reason\":\"");
    buffer_text(out, offer->reason);
    buffer_text(out, "\",\"attempt\":");
    buffer_integer(out, lease->attempt);
    buffer_text(out, ",\"expires_at\":\"");
    buffer_time(out, lease->expires_at);
    buffer_text(out, "\"}");
}

void reply_with_leases(struct call *call, int64_t count, const char *worker)
{
    struct study *study = call->study;
    struct buffer *out = &call->reply.body;
    struct offer offers[MAX_LEASES_A_REQUEST];
    leases_expire(study, call->now);
    study_settle(study);
    size_t made = leases_offer(study, worker, call->now, offers, (size_t)count);
    study_settle(study);

    status_write_progress(out, &study->row);
    emit_list(out, "leases");
    for (size_t i = 0; i < made; i++)
        write_offer(out, study, &offers[i]);
    emit_list_end(out);
    if (!made && study->row.state != STUDY_FINISHED)
        emit_integer(out, "retry_after", RETRY_AFTER_SECONDS);
}

void post_next(struct call *call)
{
    int64_t count = 1;
    const char *worker = NULL;
    if (!call_needs_kind(call, KIND_SIMULATION) ||
        !read_fields(call, call->json, NULL,
                     FIELDS({"count", AS_INTEGER, &count, OPTIONAL, 1, MAX_LEASES_A_REQUEST},
                            {"worker", AS_TEXT, &worker, OPTIONAL, 0, MAX_NAME})))
        return;
    emit_object(&call->reply.body, NULL);
    reply_with_leases(call, count, worker);
    emit_object_end(&call->reply.body);
}

/* A request about one lease. */
struct claim {
    int64_t attempt;     /* 0 if the worker did not say */
    struct lease *lease; /* NULL if it is abandoned */
    struct lease_row stored;
};

#define ATTEMPT_FIELD(claim)                                                                       \
    {                                                                                              \
        "attempt", AS_INTEGER, &(claim).attempt, OPTIONAL, 1, MAX_INTEGER                          \
    }

static bool find_lease(struct call *call, struct claim *claim)
{
    int64_t id = call_id(call);
    if (!call_needs_kind(call, KIND_SIMULATION))
        return false;
    if (!study_has_lease(call->study, id))
        return refuse(call, UNKNOWN_LEASE, NULL, "This study has no lease %.40s.",
                      call->request.id);
    claim->lease = lease_set_find(&call->study->leases, id);
    return claim->lease || store_find_lease(call->store, call->row->id, id, &claim->stored) ||
           refuse(call, LEASE_HAS_RESULT, NULL,
                  "This lease has a result already. Go on to the next.");
}

/* A worker that speaks of an earlier attempt must not end the one that another worker is on. */
static bool is_current(const struct claim *claim)
{
    return claim->lease && claim->lease->row.state == LEASE_ACTIVE &&
           (!claim->attempt || claim->attempt == claim->lease->row.attempt);
}

static void reply_with_state(struct call *call, const struct claim *claim)
{
    study_settle(call->study);
    const struct lease_row *row = claim->lease ? &claim->lease->row : &claim->stored;
    struct buffer *out = &call->reply.body;
    emit_object(out, NULL);
    emit_integer(out, "id", row->id);
    emit_text(out, "state", lease_state_names[row->state]);
    emit_integer(out, "attempt", row->attempt);
    emit_time(out, "expires_at", row->state == LEASE_ACTIVE ? row->expires_at : 0);
    emit_object_end(out);
}

void post_renew(struct call *call)
{
    struct claim claim = {0};
    if (!read_fields(call, call->json, NULL, FIELDS(ATTEMPT_FIELD(claim))) ||
        !find_lease(call, &claim))
        return;
    enum lease_state state = claim.lease ? claim.lease->row.state : LEASE_ABANDONED;
    bool overtaken = claim.lease && claim.attempt && claim.attempt != claim.lease->row.attempt;
    if (overtaken || (state != LEASE_ACTIVE && state != LEASE_EXPIRED)) {
        refuse(call, LEASE_LOST, NULL, "This lease is %s. A result for it still counts.",
               overtaken ? "on another attempt" : lease_state_names[state]);
        return;
    }
    lease_renew(call->study, claim.lease, call->now);
    reply_with_state(call, &claim);
}

void post_fail(struct call *call)
{
    struct claim claim = {0};
    json_t *error = NULL;
    if (!read_fields(call, call->json, NULL,
                     FIELDS({"error", AS_JSON, &error}, ATTEMPT_FIELD(claim))))
        return;
    if (error && !json_is_string(error)) {
        refuse_field(call, INVALID, FIELD(NULL, "error"), "must be text in quotes.");
        return;
    }
    if (!find_lease(call, &claim))
        return;
    const char *text = json_string_length(error) ? json_string_value(error) : "no reason was given";
    if (is_current(&claim))
        lease_fail(call->study, claim.lease, utf8_tail(text, MAX_REASON), call->now);
    reply_with_state(call, &claim);
}

void post_release(struct call *call)
{
    struct claim claim = {0};
    if (!read_fields(call, call->json, NULL, FIELDS(ATTEMPT_FIELD(claim))) ||
        !find_lease(call, &claim))
        return;
    if (is_current(&claim))
        lease_release(call->study, claim.lease);
    reply_with_state(call, &claim);
}
