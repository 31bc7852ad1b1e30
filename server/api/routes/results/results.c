/* POST .../observations as JSON: one item or a batch, and perhaps the next leases. */
#include "study/results.h"
#include "api/request/access.h"
#include "api/request/fields.h"
#include "api/routes/handlers.h"
#include "api/routes/results/leases.h"
#include "api/routes/studies/status.h"
#include "common/base/memory.h"
#include "common/spec/conflicts.h"
#include "common/spec/question/values.h"
#include "study/lifecycle.h"
#include "study/simulation/unleased.h"
#include "study/trial/progress.h"
#include "study/trial/trial.h"
#include "study/values/paired.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

enum { LONGEST_RUN_SECONDS = 1000000000 };

static const struct place OBSERVATIONS = {NULL, "observations"};

struct batch {
    struct observation_row *items;
    size_t count;
    bool alone;   /* the body is the item */
    int64_t next; /* leases wanted */
    const char *worker;
    bool external; /* the values are of none of a trial's subjects */
};

/* The fields that stand beside `observations`, or beside a lone item's own. */
#define NEXT_FIELD(batch)                                                                          \
    {                                                                                              \
        "next", AS_INTEGER, &(batch)->next, OPTIONAL, 0, MAX_LEASES_A_REQUEST                      \
    }
#define WORKER_FIELD(batch)                                                                        \
    {                                                                                              \
        "worker", AS_TEXT, &(batch)->worker, OPTIONAL, 0, MAX_NAME                                 \
    }

#define EXTERNAL_FIELD(batch)                                                                      \
    {                                                                                              \
        "external", AS_BOOL, &(batch)->external                                                    \
    }

static bool check_leased(struct call *call, const struct place *at, const char *design,
                         const struct observation_row *item)
{
    const char *extra = design              ? "design"
                        : item->key         ? "key"
                        : item->replication ? "replication"
                                            : NULL;
    return !extra || refuse_field(call, INVALID, FIELD(at, extra),
                                  "does not go with lease. Send lease and value alone.");
}

static bool check_with_study(struct call *call, const struct place *at,
                             const struct observation_row *item, int64_t values_before)
{
    if (!item->lease && !actor_may_add_unleased(call_actor(call)))
        return refuse(call, FORBIDDEN, at,
                      "This token may only report results of leases. Send lease and value.");
    switch (study_check_result(call->study, item, values_before)) {
    case RESULT_HAS_UNKNOWN_LEASE:
        return refuse(call, INVALID, FIELD(at, "lease"),
                      "This study has no lease %" PRId64
                      ". If a restore from a backup lost it, discard the result.",
                      item->lease);
    case RESULT_OVERFILLS_STUDY:
        return refuse(call, INVALID, at, "A study holds at most %lld values.", MAX_BUDGET);
    default:
        return true;
    }
}

static bool read_summary(struct call *call, json_t *json, const struct place *at,
                         struct observation_row *item)
{
    const struct settings *settings = &call->row->settings;
    const char *others[] = {"lease", "value", "values"};
    double means[OCBA_MAX_OUTPUTS], variances[OCBA_MAX_OUTPUTS];
    for (size_t i = 0; i < COUNT_OF(others); i++)
        if (has_field(json, others[i]))
            return refuse_field(call, INVALID, FIELD(at, others[i]),
                                "does not go with a summary's n, mean and variance.");
    if (!item->n)
        return refuse_field(call, MISSING_FIELD, FIELD(at, "n"), "is required in a summary.");
    if (!settings_allow(&call->reply.problem, settings, SENDING_A_SUMMARY, FIELD(at, "n")) ||
        !summary_read(&call->reply.problem, settings, json, at, item->n, means, variances))
        return false;
    observation_set_values(item, settings, means, variances);
    return true;
}

static bool read_single(struct call *call, json_t *json, const struct place *at, bool has_value,
                        struct observation_row *item)
{
    const struct settings *settings = &call->row->settings;
    double values[OCBA_MAX_OUTPUTS];
    if (!has_value)
        return refuse_field(call, MISSING_FIELD,
                            FIELD(at, settings->outputs.count > 1 ? "values" : "value"),
                            "is required. If a replication gave none, report it with POST "
                            ".../leases/ID/fail.");
    if (!values_read(&call->reply.problem, settings, json, at, values))
        return false;
    item->n = 1;
    observation_set_values(item, settings, values, NULL);
    return true;
}

/* `item` is zeroed. */
static bool read_item(struct call *call, json_t *json, const struct place *at, struct batch *batch,
                      struct observation_row *item)
{
    const char *design = NULL;
    json_t *value = NULL, *summary = NULL; /* either field of each pair, to be read later */
    /* The batch's fields come first, so that an item of a list can start past them. */
    enum { BATCH_FIELD_COUNT = 3 };
    const struct field fields[] = {
        NEXT_FIELD(batch),
        WORKER_FIELD(batch),
        EXTERNAL_FIELD(batch),
        {"lease", AS_INTEGER, &item->lease, OPTIONAL, 1, MAX_INTEGER},
        {"value", AS_JSON, &value},
        {"values", AS_JSON, &value},
        {"design", AS_TEXT, &design, OPTIONAL, 0, MAX_NAME},
        {"key", AS_TEXT, &item->key, OPTIONAL, 0, MAX_NAME},
        {"n", AS_INTEGER, &item->n, OPTIONAL, 1, MAX_BUDGET},
        {"mean", AS_JSON, &summary},
        {"variance", AS_JSON, &summary},
        {"duration", AS_NUMBER, &item->duration, OPTIONAL, 0, LONGEST_RUN_SECONDS},
        {"replication", AS_INTEGER, &item->replication, OPTIONAL, 1, MAX_BUDGET},
        {NULL}};
    if (!read_fields(call, json, at, batch->alone ? fields : fields + BATCH_FIELD_COUNT))
        return false;
    bool is_summary = item->n || summary;
    if (!(is_summary ? read_summary(call, json, at, item)
                     : read_single(call, json, at, value, item)))
        return false;
    item->worker = batch->worker;
    if (item->lease)
        return check_leased(call, at, design, item);
    if (!design)
        return refuse_field(call, MISSING_FIELD, FIELD(at, "design"), "or lease is required.");
    if (!batch->external && trial_expects_subjects(call->study))
        return refuse(call, SUBJECT_REQUIRED, at,
                      "This trial has subjects, and this value names none. Report a subject's "
                      "outcome with PUT .../subjects/ID/outcome. If the value comes from outside "
                      "the trial, send it with the option external.");
    return call_find_design(call, design, FIELD(at, "design"), &item->design) &&
           (item->replication || settings_allow(&call->reply.problem, &call->row->settings,
                                                SENDING_NO_REPLICATION, FIELD(at, "replication")));
}

static bool has_room(struct call *call, const struct batch *batch)
{
    if (!call->row->settings.common_seeds)
        return true;
    struct paired_demand demand = {0};
    for (size_t i = 0; i < batch->count; i++)
        paired_demand_add_result(&demand, call->study, &batch->items[i]);
    return paired_demand_fits(&demand, call->study) ||
           refuse(call, INVALID, NULL,
                  "A study with common_seeds holds at most %d million values, counting every "
                  "output, and "
                  "these would take it past that. Nothing was stored.",
                  OCBA_MAX_PAIRED_VALUES / 1000000);
}

static bool read_batch(struct call *call, struct batch *batch)
{
    json_t *list = NULL;
    batch->alone = !json_object_get(call->json, "observations");
    if (!batch->alone &&
        !read_fields(call, call->json, NULL,
                     FIELDS({"observations", AS_JSON, &list, REQUIRED}, NEXT_FIELD(batch),
                            WORKER_FIELD(batch), EXTERNAL_FIELD(batch))))
        return false;
    batch->count = batch->alone ? 1 : json_array_size(list);
    if (!batch->alone && !json_is_array(list))
        return refuse_field(call, INVALID, &OBSERVATIONS, "must be a list.");
    if (batch->count > MAX_BATCH)
        return refuse_field(call, TOO_LARGE, &OBSERVATIONS,
                            "may hold at most %d items. Send them in parts.", MAX_BATCH);
    batch->items = allocate(batch->count, sizeof *batch->items);
    int64_t values = 0;
    for (size_t i = 0; i < batch->count; i++) {
        const struct place in_list = {&OBSERVATIONS, NULL, i};
        const struct place *at = batch->alone ? NULL : &in_list;
        json_t *json = batch->alone ? call->json : json_array_get(list, i);
        if (!read_item(call, json, at, batch, &batch->items[i]) ||
            !check_with_study(call, at, &batch->items[i], values))
            return false;
        values += batch->items[i].n;
    }
    return has_room(call, batch);
}

static bool is_allowed(struct call *call)
{
    return call->row->settings.kind != KIND_TRIAL || call->caller.role != ROLE_WORKER ||
           refuse(call, FORBIDDEN, NULL, "A worker token may not add values to a trial.");
}

static void write_conflict(struct call *call, size_t index, const struct observation_row *item,
                           const struct observation_row *earlier)
{
    struct buffer *out = &call->reply.body;
    emit_object(out, NULL);
    emit_integer(out, "index", (int64_t)index);
    if (item->lease)
        emit_integer(out, "lease", item->lease);
    else if (earlier->id)
        emit_text(out, "key", item->key);
    else
        emit_integer(out, "replication", item->replication);
    emit_number(out, "value", earlier->value);
    if (earlier->output_count)
        values_write(out, "values", &call->row->settings, earlier->values);
    emit_object_end(out);
}

static bool refuse_conflict(struct call *call, const struct observation_row *item,
                            const struct observation_row *earlier)
{
    struct buffer stored = {0};
    const struct place *at = FIELD(NULL, has_field(call->json, "values") ? "values" : "value");
    if (earlier->output_count)
        values_write(&stored, NULL, &call->row->settings, earlier->values);
    else
        buffer_printf(&stored, "%.15g", earlier->value);
    if (earlier->id)
        refuse(
            call, VALUE_CONFLICT, at,
            "This %s has another result already (%.700s), and the first one counts. To change it, "
            "correct observation %" PRId64 ".",
            item->lease ? "lease" : "key", stored.data, earlier->id);
    else
        refuse(call, VALUE_CONFLICT, at,
               "This design has another result for replication %" PRId64
               " already (%.700s), and the "
               "first one counts. To change it, correct that observation.",
               item->replication, stored.data);
    buffer_free(&stored);
    return false;
}

static bool apply(struct call *call, struct batch *batch)
{
    struct buffer *out = &call->reply.body;
    int64_t receipts[CONFLICT + 1] = {0};
    struct actor actor = call_actor(call);
    emit_list(out, "conflicts");
    trial_begin_batch(call->study, batch->count);
    for (size_t i = 0; i < batch->count; i++) {
        struct observation_row *item = &batch->items[i], earlier;
        enum receipt receipt = study_observe(call->study, actor, item, &earlier);
        receipts[receipt]++;
        if (receipt == CONFLICT && batch->alone)
            return refuse_conflict(call, item, &earlier);
        if (receipt == CONFLICT)
            write_conflict(call, i, item, &earlier);
    }
    trial_end_batch(call->study, actor.now);
    study_audit_unleased(call->study, actor, batch->items, batch->count);
    emit_list_end(out);
    emit_integer(out, "accepted", receipts[ACCEPTED]);
    emit_integer(out, "duplicates", receipts[DUPLICATE]);
    return true;
}

void post_results(struct call *call)
{
    struct batch batch = {0};
    struct buffer *out = &call->reply.body;
    emit_object(out, NULL);
    if (is_allowed(call) && read_batch(call, &batch) &&
        (!batch.next || call_needs_kind(call, KIND_SIMULATION)) && apply(call, &batch)) {
        if (batch.next) {
            reply_with_leases(call, batch.next, batch.worker);
        } else {
            study_settle(call->study);
            status_write_progress(out, call->row);
        }
        emit_object_end(out);
    }
    free(batch.items);
}
