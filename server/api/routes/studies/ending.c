/* POST .../finish, .../resume, .../lock and .../unlock */
#include "study/ending.h"
#include "api/request/access.h"
#include "api/request/fields.h"
#include "api/routes/handlers.h"

static void change_for_reason(struct call *call,
                              bool (*change)(struct study *, struct actor, const char *reason),
                              const char *event)
{
    const char *reason = NULL;
    call->sends_status = true;
    if (read_fields(call, call->json, NULL,
                    FIELDS({"reason", AS_TEXT, &reason, REQUIRED, 0, MAX_REASON})) &&
        change(call->study, call_actor(call), reason))
        call->event = event;
}

void post_finish(struct call *call)
{
    change_for_reason(call, study_finish, "study_ended");
}

void post_resume(struct call *call)
{
    change_for_reason(call, study_resume, "study_resumed");
}

void post_lock(struct call *call)
{
    change_for_reason(call, study_lock, "study_locked");
}

void post_unlock(struct call *call)
{
    change_for_reason(call, study_unlock, "study_unlocked");
}
