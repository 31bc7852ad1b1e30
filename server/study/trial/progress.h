/* A trial's way through its protocol: loading and saving its ocba_trial, and acting on a review. */
#ifndef STUDY_TRIAL_PROGRESS_H
#define STUDY_TRIAL_PROGRESS_H

#include "study/study.h"

/* Each does nothing in a simulation. */

/* Sets study->trial, once the selector and the designs are loaded. */
void trial_load(struct study *study);
void trial_save(struct study *study);

/* Takes a look if one is due, closes unsafe designs, checks the stops, and audits what came of it.
 * Call it straight after the audit entry of each outcome and of every other change to the data, the
 * designs or the settings, as the replay does, and then bring the study's state up to date. */
void trial_review(struct study *study, int64_t now);

#endif
