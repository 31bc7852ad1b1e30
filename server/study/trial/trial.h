/* A trial's subjects: enrolment by random assignment, and outcomes. */
#ifndef STUDY_TRIAL_TRIAL_H
#define STUDY_TRIAL_TRIAL_H

#include "store/subjects.h"
#include "study/results.h"

bool trial_is_enrolling(const struct study *study);
/* Give the subject, site, enrolled_at and a draw from [0, 1). The rest is filled in. */
void trial_enrol(struct study *study, struct subject_row *subject);
/* From the system's generator, never the study's seed, so that nobody can work it out. */
double trial_draw(void);

/* Whether it is the subject's last outcome, as it stands or as it was before a correction or a
 * voiding. */
bool trial_was_sent(struct study *study, const struct subject_row *subject, double value);
/* Follow these two with study_settle. */
enum receipt trial_observe(struct study *study, struct subject_row *subject, double value,
                           int64_t now);
enum receipt trial_mark_missing(struct study *study, struct subject_row *subject, const char *why);

/* How long after enrolment an outcome is due, in milliseconds. */
int64_t trial_term(const struct study_row *row);

#endif
