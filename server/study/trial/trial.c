/* The rules of a trial's subjects. */
#include "study/trial/trial.h"

#include "common/base/memory.h"
#include "study/lifecycle.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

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

/* A stray space would enrol one person twice, and clients drop "." and ".." from a path. */
static bool is_usable_id(const char *id)
{
    if (!*id || *id == ' ' || id[strlen(id) - 1] == ' ' || !strcmp(id, ".") || !strcmp(id, ".."))
        return false;
    for (const char *at = id; *at; at++)
        if ((unsigned char)*at < ' ')
            return false;
    return true;
}

static struct audit_entry begin_entry(const char *action, const char *reason,
                                      const struct study *study, const struct subject_row *subject)
{
    struct audit_entry entry = audit_begin_design(action, reason, study, subject->design);
    entry.subject = subject->subject;
    return entry;
}

static void enrol_new(struct study *study, struct actor actor, struct enrolment enrolment,
                      struct subject_row *subject)
{
    *subject = (struct subject_row){.enrolled_at = actor.now, .draw = enrolment.draw};
    snprintf(subject->subject, sizeof subject->subject, "%s", enrolment.subject);
    snprintf(subject->site, sizeof subject->site, "%s", enrolment.site ? enrolment.site : "");
    assign(study, subject);
    if (study->row.settings.blinded)
        choose_code(study, subject->code);
    store_insert_subject(study->store, study->row.id, subject);
    study->designs[subject->design].issued++;
    study_add_pending(study, subject->design, 1);

    struct audit_entry entry = begin_entry("enrol", NULL, study, subject);
    emit_text(&entry.detail, "site", enrolment.site);
    emit_text(&entry.detail, "code", *subject->code ? subject->code : NULL);
    emit_numbers(&entry.detail, "probabilities", subject->probabilities,
                 subject->probability_count);
    emit_number(&entry.detail, "draw", subject->draw);
    study_audit(study, actor, &entry);
    study_settle(study);
    /* Reading it back fills in what comes from other tables. */
    store_find_subject(study->store, study->row.id, enrolment.subject, subject);
}

enum trial_result trial_enrol(struct study *study, struct actor actor, struct enrolment enrolment,
                              struct subject_row *subject)
{
    if (!is_usable_id(enrolment.subject))
        return TRIAL_BAD_ID;
    const char *own_site = actor.token->site;
    if (*own_site && enrolment.site && strcmp(enrolment.site, own_site) != 0)
        return TRIAL_OTHER_SITE;
    if (*own_site)
        enrolment.site = own_site;
    if (store_find_subject(study->store, study->row.id, enrolment.subject, subject)) {
        bool same_site = !enrolment.site || !strcmp(enrolment.site, subject->site);
        return same_site ? TRIAL_REPEATED : TRIAL_ID_TAKEN;
    }
    if (study->row.state != STUDY_RUNNING)
        return TRIAL_NOT_ENROLLING;
    /* The default of max_pending is for workers. A trial has no limit unless it was given one. */
    int64_t max_pending = study->row.settings.max_pending;
    if (max_pending && study->row.pending >= max_pending)
        return TRIAL_AWAITS_OUTCOMES;
    enrol_new(study, actor, enrolment, subject);
    return TRIAL_DONE;
}

bool trial_shows_subject(const struct token_row *token, const struct subject_row *subject)
{
    return !*token->site || !strcmp(token->site, subject->site);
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

bool trial_were_sent(struct study *study, const struct subject_row *subject, const double *values)
{
    struct observation_row stored;
    return subject->observation &&
           store_find_observation(study->store, study->row.id, subject->observation, &stored) &&
           observation_had_values(&stored, values);
}

enum trial_result trial_observe(struct study *study, struct actor actor,
                                struct subject_row *subject, const double *values)
{
    if (subject->state == SUBJECT_OBSERVED)
        return trial_were_sent(study, subject, values) ? TRIAL_REPEATED : TRIAL_HAS_OUTCOME;
    /* A site that repeats its report must not undo an analyst's voiding. */
    if (actor.token->role == ROLE_SITE && trial_were_sent(study, subject, values))
        return TRIAL_WAS_VOIDED;
    struct observation_row result = {
        .design = subject->design, .n = 1, .observed_at = actor.now, .subject = subject->subject};
    observation_set_values(&result, &study->row.settings, values, NULL);
    study_accept(study, &result);
    subject->observation = result.id;
    subject->value = result.value;
    leave_pending(study, subject, SUBJECT_OBSERVED, "");

    struct audit_entry entry = begin_entry("outcome", NULL, study, subject);
    audit_add_values(&entry, &study->row.settings, "value", "values", values);
    emit_integer(&entry.detail, "observation", subject->observation);
    study_audit(study, actor, &entry);
    return TRIAL_DONE;
}

enum trial_result trial_mark_missing(struct study *study, struct actor actor,
                                     struct subject_row *subject, const char *why)
{
    if (subject->state == SUBJECT_OBSERVED)
        return TRIAL_HAS_OUTCOME;
    if (subject->state == SUBJECT_MISSING)
        return TRIAL_REPEATED;
    leave_pending(study, subject, SUBJECT_MISSING, why);
    struct audit_entry entry = begin_entry("missing", why, study, subject);
    study_audit(study, actor, &entry);
    return TRIAL_DONE;
}

enum trial_result trial_unblind(struct study *study, struct actor actor,
                                struct subject_row *subject, const char *reason)
{
    if (!study->row.settings.blinded)
        return TRIAL_NOT_BLINDED;
    subject->unblinded = true;
    store_update_subject(study->store, study->row.id, subject);
    struct audit_entry entry = begin_entry("unblind", reason, study, subject);
    study_audit(study, actor, &entry);
    return TRIAL_DONE;
}

int64_t trial_term(const struct study_row *row)
{
    return (int64_t)(row->settings.outcome_days * 24 * 3600 * 1000);
}
