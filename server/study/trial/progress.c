/* Keeps a trial's ocba_trial and its stored form in agreement. */
#include "study/trial/progress.h"

#include "common/base/memory.h"
#include "common/trial/protocol.h"
#include "common/trial/review_entries.h"
#include "store/audit.h"
#include "store/trial/progress.h"

static bool restore(struct study *study)
{
    struct trial_row row;
    store_read_trial(study->store, study->row.id, &row);
    bool good = ocba_trial_set_progress(study->trial, row.progress) == OCBA_OK;
    for (size_t i = 0; good && i < study->row.design_count; i++) {
        ocba_arm arm = {.min_share = study->designs[i].min_share,
                        .enrolled = study->designs[i].issued,
                        .look_share = row.look_shares[i],
                        .due = row.dues[i]};
        good = ocba_trial_set_arm(study->trial, i, arm) == OCBA_OK;
    }
    return good;
}

void trial_load(struct study *study)
{
    if (study->row.settings.kind != KIND_TRIAL || store_failed(study->store))
        return;
    const char *name = study->row.settings.control;
    size_t control = *name ? store_find_design(study->store, study->row.id, name) : OCBA_NONE;
    study->trial = protocol_begin(study->selector, &study->row.settings, control);
    if (!study->trial || study->row.design_count > MAX_TRIAL_DESIGNS || !restore(study))
        store_fail(study->store, "a stored trial is out of range");
}

void trial_save(struct study *study)
{
    if (!study->trial)
        return;
    struct trial_row row = {ocba_trial_get_progress(study->trial)};
    for (size_t i = 0; i < study->row.design_count; i++) {
        ocba_arm arm = ocba_trial_get_arm(study->trial, i);
        row.look_shares[i] = arm.look_share;
        row.dues[i] = arm.due;
    }
    store_write_trial(study->store, study->row.id, &row, study->row.design_count);
}

struct recording {
    struct study *study;
    struct buffer at;
};

static void record(void *context, const struct review_entry *entry)
{
    struct recording *recording = context;
    struct study *study = recording->study;
    store_append_audit(study->store, study->row.id,
                       (struct chain_entry){.at = recording->at.data,
                                            .actor = REVIEW_ACTOR,
                                            .action = entry->action,
                                            .subject = "",
                                            .reason = entry->reason,
                                            .detail = entry->detail});
    if (entry->closure) {
        study_set_availability(study, entry->closure->design, OCBA_CLOSED);
        store_set_closed_reason(study->store, study->row.id, entry->closure->design, entry->reason);
    }
}

void trial_review(struct study *study, int64_t now)
{
    ocba_review review;
    if (!study->trial || study->row.ended || study->batch)
        return;
    if (ocba_trial_review(study->trial, &review) != OCBA_OK)
        must(NULL);
    if (!review_has_entries(&review))
        return;
    const char *names[MAX_TRIAL_DESIGNS];
    for (size_t i = 0; i < study->row.design_count; i++)
        names[i] = study->designs[i].name;
    struct reviewed_trial reviewed = {&study->row.settings, study->selector, study->trial, names};
    struct recording recording = {study};
    buffer_time(&recording.at, now);
    review_each_entry(&reviewed, &review, record, &recording);
    buffer_free(&recording.at);
    study->changed = study->history_due = true;
}

void trial_begin_batch(struct study *study, size_t results)
{
    if (study->trial && results > 1 && !study->row.settings.look_count)
        study->batch = study->row.last_observation + 1;
}

void trial_end_batch(struct study *study, int64_t now)
{
    bool stored_any = study->batch && study->row.last_observation >= study->batch;
    study->batch = 0;
    if (stored_any)
        trial_review(study, now);
}
