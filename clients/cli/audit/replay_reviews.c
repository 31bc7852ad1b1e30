/* The entries that nobody asked for: a trial's looks, stops and closures for safety. They must
 * stand exactly where a review of the entries before them puts them, and say what it finds. */
#include "cli/audit/steps.h"

#include "cli/terminal/text.h"
#include "common/base/limits.h"
#include "common/base/memory.h"

#include <math.h>
#include <string.h>

/* The figures in such an entry come from quadratures, which a later version may refine. */
static const double FIGURE_TOLERANCE = 1e-6;

static void await_entry(void *context, const struct review_entry *entry)
{
    struct replay *replay = context;
    if (entry->closure)
        replay->designs[entry->closure->design].closed = true;
    if (!replay->awaited)
        replay->awaited = must(json_array());
    json_array_append_new(replay->awaited,
                          must(json_pack("{ssso}", "action", entry->action, "detail",
                                         json_loads(entry->detail, 0, NULL))));
}

void replay_review(struct replay *replay)
{
    ocba_review review;
    if (!replay->trial || replay->ended)
        return;
    if (ocba_trial_review(replay->trial, &review) != OCBA_OK)
        must(NULL);
    const char *names[MAX_TRIAL_DESIGNS];
    for (size_t i = 0; i < replay->design_names.count; i++)
        names[i] = replay_design_name(replay, i);
    struct reviewed_trial reviewed = {&replay->settings, replay->selector, replay->trial, names};
    review_each_entry(&reviewed, &review, await_entry, replay);
}

bool replay_awaits_entry(const struct replay *replay)
{
    return json_array_size(replay->awaited) > 0;
}

/* The name of the first field in which what is recorded differs from what the replay finds, or
 * NULL. A field that only the replay has was added by a later version. */
static const char *first_difference(const char *name, json_t *recorded, json_t *replayed)
{
    const char *key, *differing = NULL;
    json_t *value;
    if (json_is_object(recorded) && json_is_object(replayed)) {
        json_object_foreach (recorded, key, value)
            if (!differing)
                differing = first_difference(key, value, json_object_get(replayed, key));
        return differing;
    }
    if (json_is_array(recorded) && json_array_size(recorded) == json_array_size(replayed)) {
        for (size_t i = 0; !differing && i < json_array_size(recorded); i++)
            differing =
                first_difference(name, json_array_get(recorded, i), json_array_get(replayed, i));
        return differing;
    }
    if (json_is_number(recorded) && json_is_number(replayed)) {
        double a = json_number_value(recorded), b = json_number_value(replayed);
        return fabs(a - b) <= FIGURE_TOLERANCE * fmax(1, fabs(b)) ? NULL : name;
    }
    return json_equal(recorded, replayed) ? NULL : name;
}

bool step_awaited(const struct step *step)
{
    json_t *awaited = json_array_get(step->replay->awaited, 0);
    const char *action = field_text(awaited, "action");
    if (strcmp(step->entry->action, action) != 0 || strcmp(step->entry->actor, REVIEW_ACTOR) != 0)
        return step_fails(step, "the entries before it call for a %s here", action);
    const char *field =
        first_difference("detail", step->detail, json_object_get(awaited, "detail"));
    bool good = !field || step_fails(step, "its %s is not what the entries before it give", field);
    step->replay->reviews++;
    json_array_remove(step->replay->awaited, 0);
    return good;
}
