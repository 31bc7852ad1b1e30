/* Finishing, resuming, locking and unlocking a study. */
#include "study/ending.h"

#include "study/lifecycle.h"
#include "study/trial/progress.h"

static void record(struct study *study, struct actor actor, const char *action, const char *reason)
{
    struct audit_entry entry = audit_begin(action, reason);
    emit_integer(&entry.detail, "observed", study->row.observed);
    emit_integer(&entry.detail, "pending", study->row.pending);
    study_audit(study, actor, &entry);
    study->changed = true;
}

bool study_finish(struct study *study, struct actor actor, const char *reason)
{
    if (study->row.ended)
        return false;
    record(study, actor, "finish", reason);
    study->row.ended = true;
    study_reconsider(study);
    return true;
}

bool study_resume(struct study *study, struct actor actor, const char *reason)
{
    bool stop_holds = study->trial && ocba_trial_get_progress(study->trial).held != OCBA_CONTINUE;
    if (!study->row.ended && !stop_holds)
        return false;
    record(study, actor, "resume", reason);
    study->row.ended = false;
    if (study->trial)
        ocba_trial_resume(study->trial);
    trial_review(study, actor.now);
    study_reconsider(study);
    return true;
}

static bool set_locked(struct study *study, struct actor actor, const char *reason, bool locked)
{
    if (study->row.locked == locked)
        return false;
    record(study, actor, locked ? "lock" : "unlock", reason);
    study->row.locked = locked;
    return true;
}

bool study_lock(struct study *study, struct actor actor, const char *reason)
{
    return set_locked(study, actor, reason, true);
}

bool study_unlock(struct study *study, struct actor actor, const char *reason)
{
    return set_locked(study, actor, reason, false);
}
