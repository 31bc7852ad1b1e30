/* POST .../observations/ID/corrections */
#include "study/corrections.h"
#include "api/request/access.h"
#include "api/request/fields.h"
#include "api/routes/handlers.h"
#include "api/routes/results/observations.h"
#include "common/base/memory.h"
#include "common/spec/question/values.h"

#include <math.h>
#include <stdlib.h>

/* An output that the request does not name keeps its value. */
static bool read_right_values(struct call *call, struct correction *correction)
{
    const struct settings *settings = &call->row->settings;
    const struct observation_row *observation = &correction->observation;
    memcpy(correction->values, observation_values(observation),
           observation_output_count(observation) * sizeof(double));
    if (!values_read_change(&call->reply.problem, settings, call->json, NULL, observation->n,
                            correction->values))
        return false;
    for (size_t i = 0; observation->n > 1 && i < settings->outputs.count; i++) {
        const struct output *output = &settings->outputs.items[i];
        bool is_added = isnan(observation_values(observation)[i]) && !isnan(correction->values[i]);
        if (is_added)
            return refuse_field(
                call, INVALID, FIELD(FIELD(NULL, "values"), output->name),
                "is not in this summary. Void it, and send the whole summary again.");
    }
    return true;
}

static bool read_correction(struct call *call, struct correction *correction, const char **reason)
{
    json_t *value = NULL, *several = NULL;
    correction->voids = false;
    if (!store_find_observation(call->store, call->row->id, call_id(call),
                                &correction->observation))
        return refuse(call, UNKNOWN_OBSERVATION, NULL, "This study has no observation %.40s.",
                      call->request.id);
    if (!read_fields(call, call->json, NULL,
                     FIELDS({"value", AS_JSON, &value}, {"values", AS_JSON, &several},
                            {"void", AS_BOOL, &correction->voids},
                            {"reason", AS_TEXT, reason, REQUIRED, 0, MAX_REASON})))
        return false;
    bool has_value = value || several;
    const char *field = several || call->row->settings.outputs.count > 1 ? "values" : "value";
    if (has_value == correction->voids)
        return refuse(call, INVALID, FIELD(NULL, field), "Send either %s or \"void\": true.",
                      field);
    if (has_value && !read_right_values(call, correction))
        return false;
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
        read_correction(call, correction, &reason)) {
        store_end_read(call->store);
        correction_recount(correction, call->store, call->row);
    }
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
        call->event = correction->voids ? "observation_voided" : "observation_corrected";
    reply_with_observation(call, correction->observation.id);
}
