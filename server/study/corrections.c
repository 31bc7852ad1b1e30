/* Correcting and voiding stored values. */
#include "study/corrections.h"

#include "common/base/memory.h"
#include "common/spec/question/values.h"
#include "study/lifecycle.h"
#include "study/trial/progress.h"
#include "study/trial/trial.h"
#include "study/values/paired.h"
#include "study/values/sums.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

/* Puts the right values in the observation. A summary keeps its variances, but for a binary output,
 * whose variance follows from its mean. */
static void put_right(struct observation_row *observation, const struct correction *correction,
                      const struct settings *settings)
{
    double values[OCBA_MAX_OUTPUTS] = {0}, variances[OCBA_MAX_OUTPUTS] = {0};
    for (size_t i = 0; i < settings->outputs.count; i++) {
        values[i] = correction->values[i];
        variances[i] = isnan(values[i]) ? NAN : observation_variances(observation)[i];
        if (settings->outputs.items[i].type == OCBA_BINARY && !isnan(values[i]))
            binary_summary_complete(observation->n, &values[i], &variances[i]);
    }
    observation_set_values(observation, settings, values, variances);
}

struct counting {
    struct correction *correction;
    const struct settings *settings;
};

static void count_value(void *context, struct observation_row *row)
{
    const struct counting *counting = context;
    struct correction *correction = counting->correction;
    if (row->id == correction->observation.id && correction->voids)
        return;
    if (row->id == correction->observation.id)
        put_right(row, correction, counting->settings);
    sums_add_observation(correction->recount.sums, row);
}

void correction_recount(struct correction *correction, struct store *store,
                        const struct study_row *study)
{
    struct recount *recount = &correction->recount;
    if (study->settings.common_seeds)
        return;
    if (recount->study != study->id)
        *recount = (struct recount){study->id};
    store_each_value(store, study->id, correction->observation.design, recount->last_observation,
                     study->last_observation, count_value,
                     &(struct counting){correction, &study->settings});
    recount->last_observation = study->last_observation;
}

bool correction_is_possible(const struct correction *correction)
{
    return !correction->observation.is_void;
}

static bool copy_subject(void *subject, const struct observation_row *row, const char *design)
{
    (void)design;
    *(char **)subject = copy_text(row->subject);
    return false;
}

/* In the trail, and on the observation's subject if it has one. */
static void record_correction(const struct correction *correction, struct study *study,
                              struct actor actor, const char *reason)
{
    const struct observation_row *observation = &correction->observation;
    const struct settings *settings = &study->row.settings;
    bool voids = correction->voids;
    char *subject = NULL;
    store_each_observation(study->store, study->row.id, OCBA_NONE, observation->id - 1,
                           copy_subject, &subject);
    struct audit_entry entry =
        audit_begin_design(voids ? "void" : "correct", reason, study, observation->design);
    entry.subject = subject;
    emit_integer(&entry.detail, "observation", observation->id);
    audit_add_values(&entry, settings, "old_value", "old_values", observation_values(observation));
    if (!voids)
        audit_add_values(&entry, settings, "value", "values", correction->values);
    study_audit(study, actor, &entry);
    if (subject)
        trial_note_amendment(study, subject, voids);
    free(subject);
}

static void amend(struct correction *correction, struct study *study)
{
    struct observation_row *observation = &correction->observation;
    if (correction->voids) {
        observation->is_void = true;
    } else {
        if (isnan(observation->first_value)) {
            observation->first_value = observation->value;
            memcpy(observation->first_values, observation->values,
                   observation->output_count * sizeof(double));
        }
        put_right(observation, correction, &study->row.settings);
    }
    store_amend_observation(study->store, study->row.id, observation);
    if (study->row.settings.common_seeds)
        store_note_amended_replication(study->store, study->row.id, observation);
}

static void update_posterior(const struct correction *correction, struct study *study)
{
    if (!study->row.settings.common_seeds) {
        study_set_sums(study, correction->observation.design, correction->recount.sums);
        return;
    }
    paired_remove(study, &correction->observation);
    if (!correction->voids)
        paired_add(study, &correction->observation);
}

bool correction_apply(struct correction *correction, struct study *study, struct actor actor,
                      const char *reason)
{
    assert(correction_is_possible(correction));
    if (!correction->voids) {
        /* The trail must have what is stored, and a binary summary's mean may have been rounded. */
        struct observation_row corrected = correction->observation;
        put_right(&corrected, correction, &study->row.settings);
        memcpy(correction->values, observation_values(&corrected),
               observation_output_count(&corrected) * sizeof(double));
    }
    if (!correction->voids &&
        values_equal(correction->values, observation_values(&correction->observation),
                     study->row.settings.outputs.count))
        return false;
    record_correction(correction, study, actor, reason);
    correction_recount(correction, study->store, &study->row);
    amend(correction, study);
    update_posterior(correction, study);
    trial_review(study, actor.now);
    study_reconsider(study);
    return true;
}
