/* A trial's subjects: enrolment by random assignment, outcomes and unblinding. Each change is
 * audited here. A function that gives a refusal has changed nothing. */
#ifndef STUDY_TRIAL_TRIAL_H
#define STUDY_TRIAL_TRIAL_H

#include "store/trial/subjects.h"
#include "study/audit.h"
#include "study/results.h"

/* What came of a request about a subject. None of these tells anything of the interim results. */
enum trial_result {
    TRIAL_DONE,
    TRIAL_REPEATED, /* it had been done already */
    /* Refusals. */
    TRIAL_BAD_ID,          /* it has a stray space or a control character, or cannot be in a path */
    TRIAL_OTHER_SITE,      /* a site's token named another site */
    TRIAL_ID_TAKEN,        /* another site has a subject with this id */
    TRIAL_SIMILAR_ID,      /* `subject` is one whose id differs only in case or spacing */
    TRIAL_BAD_STRATA,      /* the enrolment's problem says why */
    TRIAL_OTHER_STRATA,    /* the subject was enrolled with other levels */
    TRIAL_NOT_ENROLLING,   /* the trial is paused, full or stopped */
    TRIAL_AWAITS_OUTCOMES, /* as many subjects lack an outcome as max_pending allows */
    TRIAL_HAS_OUTCOME,     /* the subject has a different outcome already */
    TRIAL_WAS_VOIDED,      /* a site sent the outcome that an analyst voided */
    TRIAL_NOT_BLINDED,
};

struct enrolment {
    const char *subject;
    const char *site; /* or NULL: the site of the actor's token, if it has one */
    double draw;      /* from [0, 1): see trial_draw */
    json_t *strata;   /* or NULL */
    bool distinct;    /* the caller vouches that a subject with a similar id is someone else */
    struct problem *problem;
};

/* From the system's generator, never the study's seed, so that nobody can work it out. */
double trial_draw(void);
/* Assigns a new subject to a design, or finds the subject that has this id already. Fills `subject`
 * unless it refuses. */
enum trial_result trial_enrol(struct study *study, struct actor actor, struct enrolment enrolment,
                              struct subject_row *subject);

/* Whether the subject exists for this token. One that is tied to a site knows no other's. */
bool trial_shows_subject(const struct token_row *token, const struct subject_row *subject);

/* Whether a value without a subject must be declared to come from outside. Once a trial has
 * subjects, it is likelier to be the outcome of one, who would then count twice. */
bool trial_expects_subjects(const struct study *study);

/* Whether it is the subject's last outcome, as it stands or as it was before a correction or a
 * voiding. */
bool trial_were_sent(struct study *study, const struct subject_row *subject, const double *values);

/* Follow these two with study_settle. An outcome is accepted however late it comes, also after it
 * was marked missing. */
enum trial_result trial_observe(struct study *study, struct actor actor,
                                struct subject_row *subject, const double *values);
enum trial_result trial_mark_missing(struct study *study, struct actor actor,
                                     struct subject_row *subject, const char *why);

/* The subject's outcome has been corrected or voided. */
void trial_note_amendment(struct study *study, const char *id, bool voided);

/* Records that the actor has been shown the subject's design. Each time has its own entry. */
enum trial_result trial_unblind(struct study *study, struct actor actor,
                                struct subject_row *subject, const char *reason);

/* How long after enrolment an outcome is due, in milliseconds. */
int64_t trial_term(const struct study_row *row);

#endif
