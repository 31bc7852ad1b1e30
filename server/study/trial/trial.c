#include "study/trial/trial.h"

#include "common/base/memory.h"
#include "study/lifecycle.h"

#include <math.h>
#include <stdio.h>

bool trial_is_enrolling(const struct study *study)
{
    return study->row.state == STUDY_RUNNING;
}

double trial_draw(void)
{
    uint64_t bits;
    randombytes_buf(&bits, sizeof bits);
    return (double)(bits >> 11) * 0x1p-53;
}

/* One code a subject, so that unblinding one says nothing of another. No look-alike letters. */
static void choose_code(struct study *study, char *code)
{
    static const char letters[] = "23456789ACDEFHJKMNPRTVWXY";
    do {
        for (int i = 0; i < 9; i++)
            code[i] = letters[randombytes_uniform(sizeof letters - 1)];
        code[0] = 'K'; /* so that no spreadsheet takes it for a number or a date */
        code[4] = '-';
        code[9] = '\0';
    } while (store_has_code(study->store, study->row.id, code));
}

static void assign(struct study *study, struct subject_row *subject)
{
    size_t k = study->row.design_count;
    int64_t assigned[MAX_TRIAL_DESIGNS];
    double min_shares[MAX_TRIAL_DESIGNS];
    for (size_t i = 0; i < k; i++) {
        assigned[i] = study->designs[i].issued;
        min_shares[i] = study_min_share(study, i);
    }
    subject->probability_count = k;
    if (ocba_assignment_probabilities(study->selector, assigned, min_shares,
                                      subject->probabilities) == OCBA_OK)
        subject->design = ocba_assignment_draw(subject->probabilities, k, subject->draw);
    else
        store_fail(study->store, "the stored trial gives no assignment");
}

void trial_enrol(struct study *study, struct subject_row *subject)
{
    assign(study, subject);
    if (study->row.blinded)
        choose_code(study, subject->code);
    store_insert_subject(study->store, study->row.id, subject);
    study->designs[subject->design].issued++;
    study_add_pending(study, subject->design, 1);
    study_settle(study);
}

static void leave_pending(struct study *study, struct subject_row *subject,
                          enum subject_state state, const char *missing)
{
    if (subject->state == SUBJECT_PENDING)
        study_add_pending(study, subject->design, -1);
    study->designs[subject->design].lost +=
        (state == SUBJECT_MISSING) - (subject->state == SUBJECT_MISSING);
    study_touch_design(study, subject->design);
    subject->state = state;
    snprintf(subject->missing, sizeof subject->missing, "%s", missing);
    store_update_subject(study->store, study->row.id, subject);
}

bool trial_was_sent(struct study *study, const struct subject_row *subject, double value)
{
    struct observation_row stored;
    return subject->observation &&
           store_find_observation(study->store, study->row.id, subject->observation, &stored) &&
           (value == stored.value || value == stored.first_value);
}

enum receipt trial_observe(struct study *study, struct subject_row *subject, double value,
                           int64_t now)
{
    if (subject->state == SUBJECT_OBSERVED)
        return trial_was_sent(study, subject, value) ? DUPLICATE : CONFLICT;
    struct observation_row result = {.design = subject->design,
                                     .value = value,
                                     .n = 1,
                                     .variance = NAN,
                                     .observed_at = now,
                                     .subject = subject->subject};
    study_accept(study, &result);
    subject->observation = result.id;
    subject->value = value;
    leave_pending(study, subject, SUBJECT_OBSERVED, "");
    return ACCEPTED;
}

enum receipt trial_mark_missing(struct study *study, struct subject_row *subject, const char *why)
{
    if (subject->state == SUBJECT_OBSERVED)
        return CONFLICT;
    if (subject->state == SUBJECT_MISSING)
        return DUPLICATE;
    leave_pending(study, subject, SUBJECT_MISSING, why);
    return ACCEPTED;
}

int64_t trial_term(const struct study_row *row)
{
    return (int64_t)(row->settings.outcome_days * 24 * 3600 * 1000);
}
