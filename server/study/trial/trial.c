/* The rules of a trial's subjects. */
#include "study/trial/trial.h"

#include "common/base/memory.h"
#include "common/trial/strata.h"
#include "store/trial/progress.h"
#include "study/lifecycle.h"
#include "study/trial/progress.h"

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

/* Draws the subject's design, and counts them in it and in their levels. */
static void assign(struct study *study, const struct subject_levels *levels,
                   struct subject_row *subject)
{
    struct level_row rows[OCBA_MAX_FACTORS];
    ocba_balance *balances[OCBA_MAX_FACTORS];
    for (size_t i = 0; i < levels->count; i++) {
        rows[i] = (struct level_row){levels->factors[i], levels->levels[i]};
        store_read_level(study->store, study->row.id, &rows[i]);
        balances[i] = rows[i].balances;
    }
    if (ocba_trial_enrol(study->trial, (ocba_strata){balances, levels->count}, subject->draw,
                         subject->probabilities, &subject->design) != OCBA_OK) {
        store_fail(study->store, "the stored trial gives no assignment");
        return;
    }
    subject->probability_count = study->row.design_count;
    for (size_t i = 0; i < levels->count; i++)
        store_write_level(study->store, study->row.id, &rows[i], study->row.design_count);
    study->designs[subject->design].issued =
        ocba_trial_get_arm(study->trial, subject->design).enrolled;
    study->row.pending++;
    study_touch_design(study, subject->design);
}

static void write_levels(char text[STRATA_SIZE], const struct subject_levels *levels)
{
    struct buffer json = {0};
    subject_levels_write(&json, NULL, levels);
    snprintf(text, STRATA_SIZE, "%s", json.data);
    buffer_free(&json);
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
                      const struct subject_levels *levels, struct subject_row *subject)
{
    *subject = (struct subject_row){.enrolled_at = actor.now, .draw = enrolment.draw};
    snprintf(subject->subject, sizeof subject->subject, "%s", enrolment.subject);
    snprintf(subject->site, sizeof subject->site, "%s", enrolment.site ? enrolment.site : "");
    write_levels(subject->strata, levels);
    assign(study, levels, subject);
    if (study->row.settings.blinded)
        choose_code(study, subject->code);
    store_insert_subject(study->store, study->row.id, subject);

    struct audit_entry entry = begin_entry("enrol", NULL, study, subject);
    emit_text(&entry.detail, "site", enrolment.site);
    if (levels->count)
        emit_raw(&entry.detail, "strata", subject->strata);
    if (enrolment.distinct)
        emit_bool(&entry.detail, "distinct", true);
    emit_text(&entry.detail, "code", *subject->code ? subject->code : NULL);
    emit_numbers(&entry.detail, "probabilities", subject->probabilities,
                 subject->probability_count);
    emit_number(&entry.detail, "draw", subject->draw);
    study_audit(study, actor, &entry);
    study_settle(study);
    /* Reading it back fills in what comes from other tables. */
    store_find_subject(study->store, study->row.id, enrolment.subject, subject);
}

/* The same id with another site or other levels is more likely a second person than a repeat. */
static enum trial_result judge_repeat(const struct study *study, struct enrolment enrolment,
                                      const struct subject_row *subject)
{
    if (enrolment.site && strcmp(enrolment.site, subject->site) != 0)
        return TRIAL_ID_TAKEN;
    if (!enrolment.strata)
        return TRIAL_REPEATED;
    struct subject_levels levels;
    enum trial_result result = TRIAL_BAD_STRATA;
    if (subject_levels_read(enrolment.problem, &study->row.settings, enrolment.strata,
                            *subject->site ? subject->site : NULL, &levels)) {
        char given[STRATA_SIZE];
        write_levels(given, &levels);
        result = strcmp(given, subject->strata) ? TRIAL_OTHER_STRATA : TRIAL_REPEATED;
    }
    subject_levels_free(&levels);
    return result;
}

static enum trial_result judge_newcomer(struct study *study, struct enrolment enrolment,
                                        struct subject_row *similar)
{
    if (!enrolment.distinct &&
        store_find_similar_subject(study->store, study->row.id, enrolment.subject, similar))
        return TRIAL_SIMILAR_ID;
    if (study->row.state != STUDY_RUNNING)
        return TRIAL_NOT_ENROLLING;
    /* The default of max_pending is for workers. A trial has no limit unless it was given one. */
    int64_t max_pending = study->row.settings.max_pending;
    return max_pending && study->row.pending >= max_pending ? TRIAL_AWAITS_OUTCOMES : TRIAL_DONE;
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
    if (store_find_subject(study->store, study->row.id, enrolment.subject, subject))
        return judge_repeat(study, enrolment, subject);

    struct subject_levels levels;
    enum trial_result result = TRIAL_BAD_STRATA;
    if (subject_levels_read(enrolment.problem, &study->row.settings, enrolment.strata,
                            enrolment.site, &levels))
        result = judge_newcomer(study, enrolment, subject);
    if (result == TRIAL_DONE)
        enrol_new(study, actor, enrolment, &levels, subject);
    subject_levels_free(&levels);
    return result;
}

bool trial_shows_subject(const struct token_row *token, const struct subject_row *subject)
{
    return !*token->site || !strcmp(token->site, subject->site);
}

bool trial_expects_subjects(const struct study *study)
{
    for (size_t i = 0; study->trial && i < study->row.design_count; i++)
        if (ocba_trial_get_arm(study->trial, i).enrolled)
            return true;
    return false;
}

static void leave_pending(struct study *study, struct subject_row *subject,
                          enum subject_state state, const char *missing)
{
    if (subject->state == SUBJECT_PENDING) {
        ocba_trial_discharge(study->trial, subject->design);
        study->row.pending--;
    }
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
    memcpy(subject->values, values, study->row.settings.outputs.count * sizeof *values);
    subject->outcome_after_unblinding = subject->unblindings > 0;
    leave_pending(study, subject, SUBJECT_OBSERVED, "");

    struct audit_entry entry = begin_entry("outcome", NULL, study, subject);
    audit_add_values(&entry, &study->row.settings, "value", "values", values);
    emit_integer(&entry.detail, "observation", subject->observation);
    if (subject->outcome_after_unblinding)
        emit_bool(&entry.detail, "after_unblinding", true);
    study_audit(study, actor, &entry);
    trial_review(study, actor.now);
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

void trial_note_amendment(struct study *study, const char *id, bool voided)
{
    struct subject_row subject;
    if (!store_find_subject(study->store, study->row.id, id, &subject))
        return;
    if (voided)
        subject.state = SUBJECT_VOID;
    subject.outcome_after_unblinding = !voided && subject.unblindings > 0;
    store_update_subject(study->store, study->row.id, &subject);
}

enum trial_result trial_unblind(struct study *study, struct actor actor,
                                struct subject_row *subject, const char *reason)
{
    if (!study->row.settings.blinded)
        return TRIAL_NOT_BLINDED;
    subject->unblindings++;
    study->changed = true; /* the status counts it */
    store_update_subject(study->store, study->row.id, subject);
    struct audit_entry entry = begin_entry("unblind", reason, study, subject);
    study_audit(study, actor, &entry);
    return TRIAL_DONE;
}

int64_t trial_term(const struct study_row *row)
{
    return (int64_t)(row->settings.outcome_days * 24 * 3600 * 1000);
}
