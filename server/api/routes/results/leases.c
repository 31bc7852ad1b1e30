/* Asking for work, and renewing, failing or releasing it. */
#include "api/routes/results/leases.h"

#include "api/request/fields.h"
#include "api/routes/handlers.h"
#include "api/routes/studies/status.h"
#include "common/base/utf8.h"
#include "study/simulation/leases.h"
#include "study/simulation/seeds.h"
#include "study/simulation/work.h"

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
    buffer_integer(out, replication_seed(study->store, &study->row, lease->design,
                                         lease->replication, lease->id));
    buffer_text(out, ",\"reason\":\"");
    buffer_text(out, offer->reason);
    buffer_text(out, "\",\"attempt\":");
    buffer_integer(out, lease->attempt);
    buffer_text(out, ",\"failures\":");
    buffer_integer(out, lease_attempts_used(lease) - 1);
    buffer_text(out, ",\"expires_at\":\"");
    buffer_time(out, lease->expires_at);
    buffer_text(out, "\"}");
}

/* A worker's token cannot read the status, and it has to know which of its figures to send. */
static void write_output_names(struct buffer *out, const struct settings *settings)
{
    if (!question_names_outputs(settings))
        return;
    emit_list(out, "outputs");
    for (size_t i = 0; i < settings->outputs.count; i++)
        emit_text(out, NULL, settings->outputs.items[i].name);
    emit_list_end(out);
}

void reply_with_leases(struct call *call, int64_t count, const char *worker)
{
    struct study *study = call->study;
    struct buffer *out = &call->reply.body;
    struct offer offers[MAX_LEASES_A_REQUEST];
    size_t made = work_offer(study, worker, call->now, offers, (size_t)count);

    status_write_progress(out, &study->row);
    write_output_names(out, &study->row.settings);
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

/* `error` is NULL for a request that takes none. */
static bool read_claim(struct call *call, struct claim *claim, json_t **error)
{
    *claim = (struct claim){.lease = call_id(call)};
    const struct field attempt = {"attempt", AS_INTEGER, &claim->attempt, OPTIONAL, 1, MAX_INTEGER};
    const struct field *fields =
        error ? FIELDS({"error", AS_JSON, error}, attempt) : FIELDS(attempt);
    if (!read_fields(call, call->json, NULL, fields))
        return false;
    if (error && *error && !json_is_string(*error))
        return refuse_field(call, INVALID, FIELD(NULL, "error"), "must be text in quotes.");
    return call_needs_kind(call, KIND_SIMULATION);
}

/* A failure or release that comes too late is no error: the reply says how the lease stands. */
static void reply_to_claim(struct call *call, enum claim_answer answer, const struct lease_row *row)
{
    if (answer == CLAIM_UNKNOWN) {
        refuse(call, UNKNOWN_LEASE, NULL, "This study has no lease %.40s.", call->request.id);
        return;
    }
    if (answer == CLAIM_FINISHED) {
        refuse(call, LEASE_HAS_RESULT, NULL, "This lease has a result already. Go on to the next.");
        return;
    }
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
    struct claim claim;
    struct lease_row row;
    if (!read_claim(call, &claim, NULL))
        return;
    enum claim_answer answer = work_renew(call->study, claim, call->now, &row);
    if (answer == CLAIM_OVERTAKEN || answer == CLAIM_ENDED)
        refuse(call, LEASE_LOST, NULL, "This lease is %s. A result for it still counts.",
               answer == CLAIM_OVERTAKEN ? "on another attempt" : lease_state_names[row.state]);
    else
        reply_to_claim(call, answer, &row);
}

void post_fail(struct call *call)
{
    struct claim claim;
    struct lease_row row;
    json_t *error = NULL;
    if (!read_claim(call, &claim, &error))
        return;
    const char *text = json_string_length(error) ? json_string_value(error) : "no reason was given";
    reply_to_claim(
        call, work_fail(call->study, claim, utf8_tail(text, MAX_REASON), call->now, &row), &row);
}

void post_release(struct call *call)
{
    struct claim claim;
    struct lease_row row;
    if (read_claim(call, &claim, NULL))
        reply_to_claim(call, work_release(call->study, claim, call->now, &row), &row);
}
