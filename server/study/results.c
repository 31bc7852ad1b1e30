/* Stores each result once, and adds it to its design's sums. */
#include "study/results.h"

#include "study/simulation/leases.h"

#include <assert.h>

void sums_add_observation(ocba_sums *sums, const struct observation_row *row)
{
    if (row->n == 1)
        ocba_sums_add(sums, row->value);
    else
        ocba_sums_add_summary(sums, row->n, row->value, row->variance);
}

/* A worker that repeats what it first sent is no less a duplicate for a later correction. */
enum receipt study_compare(const struct observation_row *result,
                           const struct observation_row *earlier)
{
    bool same = (result->lease || result->design == earlier->design) && result->n == earlier->n &&
                (result->value == earlier->value || result->value == earlier->first_value) &&
                (result->n == 1 || result->variance == earlier->variance);
    return same ? DUPLICATE : CONFLICT;
}

void study_accept(struct study *study, struct observation_row *result)
{
    assert(result->design < study->row.design_count && result->n > 0);
    struct design *design = &study->designs[result->design];
    if (study->row.kind == KIND_SIMULATION && result->replication > design->issued)
        design->issued = result->replication;
    result->id = ++study->row.last_observation;
    store_insert_observation(study->store, study->row.id, result);
    ocba_sums sums = ocba_get_sums(study->selector, result->design);
    sums_add_observation(&sums, result);
    study_set_sums(study, result->design, sums);
    study->activity.observations += result->n;
}

/* False if the lease had a result already. */
static bool fill_in_from_lease(struct study *study, struct observation_row *result)
{
    struct lease_row lease;
    const char *holder;
    if (!lease_finish(study, result->lease, &lease, &holder))
        return false;
    result->design = lease.design;
    result->replication = lease.replication;
    /* Once a lease has expired and passed on, the result could be either holder's. */
    if (!lease.taken_at)
        return true;
    if (!result->worker)
        result->worker = holder;
    if (!(result->duration > 0)) {
        int64_t held_ms = result->observed_at - lease.taken_at;
        result->duration = (double)(held_ms > 1 ? held_ms : 1) / 1000;
    }
    return true;
}

enum receipt study_observe(struct study *study, struct actor actor, struct observation_row *result,
                           struct observation_row *earlier)
{
    int64_t id = study->row.id;
    result->observed_at = actor.now;
    if (result->lease && !fill_in_from_lease(study, result)) {
        *earlier = (struct observation_row){0};
        if (!store_find_by_lease(study->store, id, result->lease, earlier))
            store_fail(study->store, "a lease has neither a record nor a result");
        return study_compare(result, earlier);
    }
    if (result->key && store_find_by_key(study->store, id, result->key, earlier))
        return study_compare(result, earlier);
    study_accept(study, result);
    study_audit_observation(study, actor, result);
    return ACCEPTED;
}

enum result_fault study_check_result(struct study *study, const struct observation_row *result,
                                     int64_t values_before)
{
    if (result->lease && !lease_exists(study, result->lease))
        return RESULT_HAS_UNKNOWN_LEASE;
    if (study->row.observed + values_before + result->n > MAX_BUDGET)
        return RESULT_OVERFILLS_STUDY;
    return RESULT_IS_SOUND;
}
