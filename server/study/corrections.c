/* Correcting and voiding stored values. */
#include "study/corrections.h"

#include "common/base/memory.h"
#include "store/subjects.h"
#include "study/lifecycle.h"
#include "study/results.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

static void count_value(void *context, struct observation_row *row)
{
    struct correction *correction = context;
    if (row->id == correction->observation.id)
        row->value = correction->value;
    if (!isnan(row->value))
        sums_add_observation(&correction->recount.sums, row);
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

static void audit_correction(const struct correction *correction, struct study *study,
                             struct actor actor, const char *reason)
{
    const struct observation_row *observation = &correction->observation;
    bool voids = isnan(correction->value);
    char *subject = NULL;
    store_each_observation(study->store, study->row.id, OCBA_NONE, observation->id - 1,
                           copy_subject, &subject);
    struct audit_entry entry =
        audit_begin_design(voids ? "void" : "correct", reason, study, observation->design);
    entry.subject = subject;
    emit_integer(&entry.detail, "observation", observation->id);
    emit_number(&entry.detail, "old_value", observation->value);
    if (!voids)
        emit_number(&entry.detail, "value", correction->value);
    study_audit(study, actor, &entry);
    free(subject);
}

bool correction_apply(struct correction *correction, struct study *study, struct actor actor,
                      const char *reason)
{
    struct observation_row *observation = &correction->observation;
    assert(correction_is_possible(correction));
    if (correction->value == observation->value)
        return false;
    audit_correction(correction, study, actor, reason);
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
    study_set_sums(study, observation->design, correction->recount.sums);
    study_reconsider(study);
    return true;
}
