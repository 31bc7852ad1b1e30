#include "study/results.h"

#include "study/simulation/leases.h"

void stats_add_observation(ocba_stats *stats, const struct observation_row *row)
{
    if (row->n == 1)
        ocba_stats_add(stats, row->value);
    else
        ocba_stats_add_summary(stats, row->n, row->value, row->variance);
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
    result->id = ++study->row.last_observation;
    store_insert_observation(study->store, study->row.id, result);
    ocba_stats stats = ocba_get_stats(study->selector, result->design);
    stats_add_observation(&stats, result);
    study_set_stats(study, result->design, stats);
    study->activity.observations += result->n;
}

enum receipt study_observe(struct study *study, struct observation_row *result,
                           struct observation_row *earlier)
{
    int64_t id = study->row.id;
    if (result->lease) {
        struct lease_row lease;
        const char *worker;
        if (!lease_finish(study, result->lease, &lease, &worker)) {
            *earlier = (struct observation_row){0};
            if (!store_find_by_lease(study->store, id, result->lease, earlier))
                store_fail(study->store, "a lease has neither a record nor a result");
            return study_compare(result, earlier);
        }
        result->design = lease.design;
        result->replication = lease.replication;
    } else if (result->key && store_find_by_key(study->store, id, result->key, earlier)) {
        return study_compare(result, earlier);
    }
    study_accept(study, result);
    return ACCEPTED;
}

bool study_has_lease(struct study *study, int64_t lease)
{
    return lease_exists(study, lease);
}
