/* POST .../observations as JSON: one item or a batch, and perhaps the next leases. */
#include "study/results.h"
#include "api/request/access.h"
#include "api/request/fields.h"
#include "api/routes/handlers.h"
#include "api/routes/results/leases.h"
#include "api/routes/studies/status.h"
#include "common/base/memory.h"
#include "study/lifecycle.h"
#include "study/simulation/unleased.h"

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

static bool check_summary(struct call *call, const struct place *at, double mean,
                          struct observation_row *item)
{
    const char *lacking = !item->n                               ? "n"
                          : isnan(mean)                          ? "mean"
                          : item->n > 1 && isnan(item->variance) ? "variance"
                                                                 : NULL;
    if (!isnan(item->value) || item->lease)
        return refuse_field(call, INVALID, FIELD(at, item->lease ? "lease" : "value"),
                            "does not go with a summary's n, mean and variance.");
    if (lacking)
        return refuse_field(call, MISSING_FIELD, FIELD(at, lacking), "is required in a summary.");
    item->value = mean;
    item->variance = item->n > 1 ? item->variance : NAN;
    return true;
}

static bool read_item(struct call *call, json_t *json, const struct place *at, struct batch *batch,
                      struct observation_row *item)
{
    const char *design = NULL;
    double mean = NAN;
    *item = (struct observation_row){.value = NAN, .variance = NAN};
    /* The batch's fields come first, so that an item of a list can start past them. */
    enum { BATCH_FIELD_COUNT = 2 };
    const struct field fields[] = {
        NEXT_FIELD(batch),
        WORKER_FIELD(batch),
        {"lease", AS_INTEGER, &item->lease, OPTIONAL, 1, MAX_INTEGER},
        {"value", AS_NUMBER, &item->value, OPTIONAL, ANY_VALUE},
        {"design", AS_TEXT, &design, OPTIONAL, 0, MAX_NAME},
        {"key", AS_TEXT, &item->key, OPTIONAL, 0, MAX_NAME},
        {"n", AS_INTEGER, &item->n, OPTIONAL, 1, MAX_BUDGET},
        {"mean", AS_NUMBER, &mean, OPTIONAL, ANY_VALUE},
        {"variance", AS_NUMBER, &item->variance, OPTIONAL, 0, MAX_VARIANCE},
        {"duration", AS_NUMBER, &item->duration, OPTIONAL, 0, LONGEST_RUN_SECONDS},
        {"replication", AS_INTEGER, &item->replication, OPTIONAL, 1, MAX_BUDGET},
        {NULL}};
    if (!read_fields(call, json, at, batch->alone ? fields : fields + BATCH_FIELD_COUNT))
        return false;
    bool summary = item->n || !isnan(mean) || !isnan(item->variance);
    if (summary && !check_summary(call, at, mean, item))
        return false;
    if (isnan(item->value))
        return refuse_field(call, MISSING_FIELD, FIELD(at, "value"),
                            "is required. If a replication gave none, report it with POST "
                            ".../leases/ID/fail.");
    if (!item->lease && !design)
        return refuse_field(call, MISSING_FIELD, FIELD(at, "design"), "or lease is required.");
    if (!summary)
        item->n = 1;
    item->worker = batch->worker;
    return item->lease ? check_leased(call, at, design, item)
                       : call_find_design(call, design, FIELD(at, "design"), &item->design);
}

static bool read_batch(struct call *call, struct batch *batch)
{
    json_t *list = NULL;
    batch->alone = !json_object_get(call->json, "observations");
    if (!batch->alone && !read_fields(call, call->json, NULL,
                                      FIELDS({"observations", AS_JSON, &list, REQUIRED},
                                             NEXT_FIELD(batch), WORKER_FIELD(batch))))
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
    return true;
}

static bool is_allowed(struct call *call)
{
    return call->row->kind != KIND_TRIAL || call->caller.role != ROLE_WORKER ||
           refuse(call, FORBIDDEN, NULL, "A worker token may not add values to a trial.");
}

static void write_conflict(struct buffer *out, size_t index, const struct observation_row *item,
                           double stored)
{
    emit_object(out, NULL);
    emit_integer(out, "index", (int64_t)index);
    if (item->lease)
        emit_integer(out, "lease", item->lease);
    else
        emit_text(out, "key", item->key);
    emit_number(out, "value", stored);
    emit_object_end(out);
}

static bool apply(struct call *call, struct batch *batch)
{
    struct buffer *out = &call->reply.body;
    int64_t receipts[CONFLICT + 1] = {0};
    struct actor actor = call_actor(call);
    emit_list(out, "conflicts");
    for (size_t i = 0; i < batch->count; i++) {
        struct observation_row *item = &batch->items[i], earlier;
        enum receipt receipt = study_observe(call->study, actor, item, &earlier);
        receipts[receipt]++;
        if (receipt == CONFLICT && batch->alone)
            return refuse(
                call, VALUE_CONFLICT, FIELD(NULL, "value"),
                "This %s has another result already (%.15g), and the first one counts. To "
                "change it, correct observation %" PRId64 ".",
                item->lease ? "lease" : "key", earlier.value, earlier.id);
        if (receipt == CONFLICT)
            write_conflict(out, i, item, earlier.value);
    }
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
