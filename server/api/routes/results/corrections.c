/* POST .../observations/ID/corrections */
#include "study/corrections.h"
#include "api/request/access.h"
#include "api/request/fields.h"
#include "api/routes/handlers.h"
#include "api/routes/results/observations.h"
#include "common/base/memory.h"

#include <math.h>
#include <stdlib.h>

static bool read_correction(struct call *call, struct correction *correction, const char **reason)
{
    bool voids = false;
    correction->value = NAN;
    if (!store_find_observation(call->store, call->row->id, call_id(call),
                                &correction->observation))
        return refuse(call, UNKNOWN_OBSERVATION, NULL, "This study has no observation %.40s.",
                      call->request.id);
    if (!read_fields(call, call->json, NULL,
                     FIELDS({"value", AS_NUMBER, &correction->value, OPTIONAL, ANY_VALUE},
                            {"void", AS_BOOL, &voids},
                            {"reason", AS_TEXT, reason, REQUIRED, 0, MAX_REASON})))
        return false;
    bool has_value = !isnan(correction->value);
    if ((voids && has_value) || (!voids && !has_value))
        return refuse(call, INVALID, FIELD(NULL, "value"), "Send either value or \"void\": true.");
    return correction_is_possible(correction) ||
           refuse(call, ALREADY_VOID, NULL,
                  "This observation is void and stays so. Send the right value as a new one.");
}

/* The upload pool stays with a call to its end, so no other correction comes between this recount
 * and the writer's end of it. */
void prepare_correction(struct call *call)
{
    struct correction *correction = call->parsed = allocate(1, sizeof *correction);
    const char *reason = NULL;
    call->free_parsed = free;
    call->store = call->reader->store;
    call->row = &call->found;
    store_begin_read(call->store);
    if (store_find_study(call->store, call->request.study, &call->found) &&
        read_correction(call, correction, &reason))
        correction_recount(correction, call->store, call->row);
    if (!reader_finish(call->reader))
        correction->recount = (struct recount){0};
    /* The writer decides, and may have a first reply to repeat. */
    problem_free(&call->reply.problem);
}

void post_correction(struct call *call)
{
    struct correction *correction = call->parsed;
    const char *reason = NULL;
    if (!read_correction(call, correction, &reason))
        return;
    if (correction_apply(correction, call->study, call_actor(call), reason))
        call->event = isnan(correction->value) ? "observation_voided" : "observation_corrected";
    reply_with_observation(call, correction->observation.id);
}
