#include "study/corrections.h"

#include "store/subjects.h"
#include "study/lifecycle.h"
#include "study/results.h"

#include <math.h>

static void count_value(void *context, struct observation_row *row)
{
    struct correction *correction = context;
    if (row->id == correction->observation.id)
        row->value = correction->value;
    if (!isnan(row->value))
        stats_add_observation(&correction->recount.stats, row);
}

void correction_recount(struct correction *correction, struct store *store,
                        const struct study_row *study)
{
    struct recount *recount = &correction->recount;
    if (recount->study != study->id)
        *recount = (struct recount){study->id};
    store_each_value(store, study->id, correction->observation.design, recount->last_observation,
                     count_value, correction);
    recount->last_observation = study->last_observation;
}

void correction_apply(struct correction *correction, struct study *study)
{
    struct observation_row *observation = &correction->observation;
    correction_recount(correction, study->store, &study->row);
    if (isnan(correction->value)) {
        observation->is_void = true;
        store_void_subject(study->store, study->row.id, observation->id);
    } else {
        if (isnan(observation->first_value))
            observation->first_value = observation->value;
        observation->value = correction->value;
    }
    store_amend_observation(study->store, study->row.id, observation);
    study_set_stats(study, observation->design, correction->recount.stats);
    study_reconsider(study);
}
