/* Ending a study before its time, and locking its data. Each change is audited with its reason, and
 * each function gives false if the study was so already. */
#ifndef STUDY_ENDING_H
#define STUDY_ENDING_H

#include "study/audit.h"

/* The study is finished from now on, whatever its budget or stop, and wants no more work. Results
 * and outcomes that are still out are accepted. One that had finished keeps its reason. */
bool study_finish(struct study *study, struct actor actor, const char *reason);
/* Undoes that, and lets go of a trial's stop that holds. The study then goes on only if its budget
 * and its stop, checked anew, allow. */
bool study_resume(struct study *study, struct actor actor, const char *reason);

bool study_lock(struct study *study, struct actor actor, const char *reason);
bool study_unlock(struct study *study, struct actor actor, const char *reason);

#endif
