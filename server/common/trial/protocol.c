/* Building and changing an ocba_trial. */
#include "common/trial/protocol.h"

#include "common/base/memory.h"

bool protocol_holds_stops(const struct settings *settings)
{
    return settings->kind == KIND_TRIAL && settings->revision > 1;
}

static ocba_status set_protocol(ocba_trial *trial, const struct settings *settings)
{
    ocba_protocol protocol = {.budget = settings->budget,
                              .looks = settings->looks,
                              .look_count = settings->look_count,
                              .stops_hold = protocol_holds_stops(settings)};
    return ocba_trial_set_protocol(trial, &protocol);
}

ocba_trial *protocol_build(ocba_selector *selector, const struct settings *settings,
                           const struct new_design *designs, size_t count)
{
    ocba_trial *trial = must(ocba_trial_new(selector));
    if (set_protocol(trial, settings) == OCBA_OK &&
        (!designs || protocol_add_designs(trial, 0, designs, count) == OCBA_OK))
        return trial;
    ocba_trial_free(trial);
    return NULL;
}

ocba_status protocol_add_designs(ocba_trial *trial, size_t first, const struct new_design *designs,
                                 size_t count)
{
    ocba_status status = OCBA_OK;
    for (size_t i = 0; status == OCBA_OK && i < count; i++)
        status =
            ocba_trial_set_arm(trial, first + i, (ocba_arm){.min_share = designs[i].min_share});
    ocba_trial_resume(trial);
    return status;
}

bool protocol_stops_differ(const struct settings *old, const struct settings *settings)
{
    return settings->stop != old->stop || settings->stop_level != old->stop_level ||
           settings->indifference != old->indifference;
}

ocba_status protocol_change(ocba_trial *trial, const struct settings *old,
                            const struct settings *settings)
{
    if (protocol_stops_differ(old, settings))
        ocba_trial_resume(trial);
    return set_protocol(trial, settings);
}

const char *protocol_amendment(const struct settings *old, const struct settings *settings)
{
    if (!settings->look_count)
        return NULL;
    if (settings->rule != old->rule)
        return "rule";
    if (settings->indifference != old->indifference)
        return "indifference";
    if (protocol_stops_differ(old, settings))
        return "stop";
    return settings->budget != old->budget ? "budget" : NULL;
}
