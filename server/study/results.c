/* Stores each result once, and adds it to its design's sums. */
#include "study/results.h"

#include "common/spec/question/values.h"
#include "study/simulation/leases.h"
#include "study/values/paired.h"
#include "study/values/sums.h"

#include <assert.h>
#include <math.h>

/* A worker that repeats what it first sent is no less a duplicate for a later correction. */
bool observation_had_values(const struct observation_row *observation, const double *values)
{
    size_t count = observation_output_count(observation);
    bool is_corrected = !isnan(observation->first_value);
    return values_equal(values, observation_values(observation), count) ||
           (is_corrected && values_equal(values, observation_first_values(observation), count));
}

enum receipt study_compare(const struct observation_row *result,
                           const struct observation_row *earlier)
{
    size_t count = observation_output_count(result);
    if ((!result->lease && result->design != earlier->design) || result->n != earlier->n ||
        count != observation_output_count(earlier) ||
        !observation_had_values(earlier, observation_values(result)))
        return CONFLICT;
    if (result->n > 1 &&
        !values_equal(observation_variances(result), observation_variances(earlier), count))
        return CONFLICT;
    return DUPLICATE;
}

static void add_to_sums(struct study *study, const struct observation_row *result)
{
    struct design *design = &study->designs[result->design];
    if (study->row.settings.kind == KIND_SIMULATION && result->replication > design->issued)
        design->issued = result->replication;
    ocba_sums sums[OCBA_MAX_OUTPUTS];
    study_get_sums(study, result->design, sums);
    sums_add_observation(sums, result);
    study_set_sums(study, result->design, sums);
}

static void store_result(struct study *study, struct observation_row *result)
{
    assert(result->design < study->row.design_count && result->n > 0);
    assert(observation_output_count(result) == study->row.settings.outputs.count);
    result->id = ++study->row.last_observation;
    study->changed = true;
    store_insert_observation(study->store, study->row.id, result);
}

void study_accept(struct study *study, struct observation_row *result)
{
    store_result(study, result);
    if (study->row.settings.common_seeds)
        paired_add(study, result);
    else
        add_to_sums(study, result);
    study->activity.observations += result->n;
}

/* The lease's replication came from elsewhere while it was out. The first value counts, as always,
 * but the worker did nothing wrong, and its result is kept to be seen. */
static void keep_as_void(struct study *study, struct actor actor, struct observation_row *result)
{
    result->is_void = true;
    result->first_value = NAN;
    store_result(study, result);
    store_amend_observation(study->store, study->row.id, result);
    struct audit_entry entry = audit_begin_design(
        "void", "The design had this replication already.", study, result->design);
    emit_integer(&entry.detail, "observation", result->id);
    audit_add_values(&entry, &study->row.settings, "old_value", "old_values",
                     observation_values(result));
    study_audit(study, actor, &entry);
}

/* Workers of quick simulators take leases ahead and report in batches. The check for slow results
 * must not take that time for run time, so the longest of it is kept, and slowly forgotten. */
static void note_queueing(struct study_row *row, double seconds)
{
    const double kept_with_each_result = 0.999;
    row->queue_seconds = fmax(seconds, row->queue_seconds * kept_with_each_result);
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
    double held = fmax(1, (double)(result->observed_at - lease.taken_at)) / 1000;
    if (result->duration > 0)
        note_queueing(&study->row, held - result->duration);
    else
        result->duration = held;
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
    if (study->row.settings.common_seeds && paired_find(study, result, earlier)) {
        if (!result->lease)
            return study_compare(result, earlier);
        keep_as_void(study, actor, result);
        return DUPLICATE;
    }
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
