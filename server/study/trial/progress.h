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

/* Put these round a request that brings several results. Their order means nothing: in a sheet that
 * is sorted by outcome, the first rows alone could close a safe dose or reach a stop. So a trial
 * without looks is reviewed once, after the last. For the replay to do likewise, their entries all
 * have one `batch`, which is the id of the first observation. Looks keep to their planned counts.
 */
void trial_begin_batch(struct study *study, size_t results);
void trial_end_batch(struct study *study, int64_t now);

#endif
