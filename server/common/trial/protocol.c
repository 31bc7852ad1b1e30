/* Building and changing an ocba_trial. */
#include "common/trial/protocol.h"

#include "common/base/memory.h"

bool protocol_holds_stops(const struct settings *settings)
{
    return settings->kind == KIND_TRIAL && settings->revision > 1;
}

static ocba_status set_protocol(ocba_trial *trial, const struct settings *settings, size_t control)
{
    struct control_comparison comparison = question_control_comparison(settings);
    ocba_protocol protocol = {.budget = settings->budget,
                              .looks = settings->looks,
                              .look_count = settings->look_count,
                              .stops_hold = protocol_holds_stops(settings),
                              .has_control = control != OCBA_NONE,
                              .control = control,
                              .futility = {settings->futility.margin,
                                           settings->futility.probability, comparison.output,
                                           comparison.goal}};
    for (size_t i = 0; i < settings->constraints.count; i++)
        protocol.close_at[i] = settings->constraints.items[i].close_at;
    return ocba_trial_set_protocol(trial, &protocol);
}

ocba_trial *protocol_begin(ocba_selector *selector, const struct settings *settings, size_t control)
{
    ocba_trial *trial = must(ocba_trial_new(selector));
    if (set_protocol(trial, settings, control) == OCBA_OK)
        return trial;
    ocba_trial_free(trial);
    return NULL;
}

ocba_trial *protocol_build(ocba_selector *selector, const struct settings *settings,
                           const struct new_design *designs, size_t count)
{
    ocba_trial *trial =
        protocol_begin(selector, settings, designs_find(designs, count, settings->control));
    if (trial && protocol_add_designs(trial, 0, designs, count) == OCBA_OK)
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

static bool stop_differs(const struct settings *old, const struct settings *settings)
{
    return settings->stop != old->stop || settings->stop_level != old->stop_level ||
           settings->indifference != old->indifference;
}

static bool futility_differs(const struct settings *old, const struct settings *settings)
{
    return settings->futility.margin != old->futility.margin ||
           settings->futility.probability != old->futility.probability;
}

bool protocol_stops_differ(const struct settings *old, const struct settings *settings)
{
    return stop_differs(old, settings) || futility_differs(old, settings);
}

ocba_status protocol_change(ocba_trial *trial, const struct settings *old,
                            const struct settings *settings)
{
    /* Only the rule that stopped the trial can let it go. */
    bool for_futility = ocba_trial_get_progress(trial).held == OCBA_STOPPED_FOR_FUTILITY;
    if (for_futility ? futility_differs(old, settings) : stop_differs(old, settings))
        ocba_trial_resume(trial);
    return set_protocol(trial, settings, ocba_trial_get_protocol(trial).control);
}

const char *protocol_amendment(const struct settings *old, const struct settings *settings)
{
    if (!settings->look_count)
        return NULL;
    if (settings->rule != old->rule)
        return "rule";
    if (settings->indifference != old->indifference)
        return "indifference";
    if (stop_differs(old, settings))
        return "stop";
    if (futility_differs(old, settings))
        return "futility";
    return settings->budget != old->budget ? "budget" : NULL;
}
