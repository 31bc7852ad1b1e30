/* The walk through a trail, and the entries that set a study up. */
#include "cli/audit/steps.h"

#include "cli/terminal/text.h"
#include "common/base/memory.h"
#include "common/spec/selector.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_TRIAL_DESIGNS = 1000 };

const char *replay_design_name(const struct replay *replay, size_t design)
{
    return field_text(replay->designs[design].definition, "name");
}

bool step_design(const struct step *step, size_t *design)
{
    const char *name = field_text(step->detail, "design");
    *design = index_get(&step->replay->design_names, name);
    return *design != INDEX_NONE || step_fails(step, "there is no design \"%s\"", name);
}

static bool accepted(const struct step *step, ocba_status status, const char *what)
{
    return status == OCBA_OK || step_fails(step, "its %s: %s", what, ocba_status_text(status));
}

/* Passes on a reading's success, or fails the step with its problem, which it frees. */
static bool understood(const struct step *step, bool read, struct problem *problem)
{
    bool good = read || step_fails(step, "%s", problem->detail.data);
    problem_free(problem);
    return good;
}

static bool add_design(const struct step *step, json_t *definition)
{
    struct replay *replay = step->replay;
    size_t design = replay->design_names.count;
    const char *name = field_text(definition, "name");
    if (design == MOST_TRIAL_DESIGNS ||
        index_put(&replay->design_names, name, design) != INDEX_NONE)
        return step_fails(step, "the design \"%s\" cannot be added", name);
    replay->designs =
        grow(replay->designs, &replay->design_capacity, design + 1, sizeof *replay->designs);
    replay->designs[design] = (struct replayed_design){json_incref(definition)};
    return true;
}

/* The first designs come with the selector, and later ones are added to it. */
static ocba_status select_among(struct replay *replay, const struct design_list *list)
{
    if (replay->selector)
        return selector_add_designs(replay->selector, &replay->settings, list->items, list->count);
    return selector_build(&replay->settings, list->items, list->count, NULL, &replay->selector);
}

static bool step_add_designs(const struct step *step)
{
    struct replay *replay = step->replay;
    if (!replay->trial)
        return true;
    json_t *designs = json_object_get(step->detail, "designs");
    if (!json_is_array(designs))
        return step_fails(step, "it does not list the designs");
    struct problem problem = {0};
    struct design_list list = {0};
    bool good = understood(step, design_list_read(&problem, &replay->settings, 0, designs, &list),
                           &problem);
    for (size_t i = 0; good && i < list.count; i++)
        good = add_design(step, json_array_get(designs, i));
    good = good && accepted(step, select_among(replay, &list), "designs");
    design_list_free(&list);
    return good;
}

static bool read_settings(const struct step *step)
{
    struct problem problem = {0};
    return understood(step, settings_read_record(&problem, step->detail, &step->replay->settings),
                      &problem);
}

static bool step_create(const struct step *step)
{
    struct replay *replay = step->replay;
    replay->creation = json_incref(step->detail);
    replay->settings = *settings_defaults();
    if (!read_settings(step))
        return false;
    replay->trial = replay->settings.kind == KIND_TRIAL;
    if (replay->trial && json_array_size(json_object_get(step->detail, "designs")) < 2)
        return step_fails(step, "a trial starts with at least two designs");
    return step_add_designs(step);
}

static bool step_update(const struct step *step)
{
    struct replay *replay = step->replay;
    struct settings old = replay->settings;
    if (!read_settings(step))
        return false;
    return !replay->trial ||
           accepted(step, selector_change(replay->selector, &old, &replay->settings), "settings");
}

static bool step_close(const struct step *step)
{
    size_t design;
    if (!step->replay->trial)
        return true;
    if (!step_design(step, &design))
        return false;
    step->replay->designs[design].closed = true;
    return accepted(step, ocba_set_availability(step->replay->selector, design, OCBA_CLOSED),
                    "design");
}

static const struct action {
    const char *name;
    bool (*apply)(const struct step *step); /* NULL if it bears on no assignment */
    bool trials_only;
} ACTIONS[] = {
    {"create", step_create},
    {"update", step_update},
    {"add_designs", step_add_designs},
    {"close", step_close},
    {"reopen"}, /* only simulation studies set designs aside */
    {"enrol", step_enrol, true},
    {"outcome", step_outcome, true},
    {"missing", step_missing, true},
    {"unblind", step_unblind, true},
    {"observe", step_observe, true},
    {"correct", step_amend},
    {"void", step_amend},
    {"import"},
    {"token_create"},
    {"token_revoke"},
};

static bool apply(const struct step *step)
{
    const char *name = step->entry->action;
    const struct action *action = ACTIONS, *end = ACTIONS + COUNT_OF(ACTIONS);
    while (action < end && strcmp(action->name, name) != 0)
        action++;
    if (action == end)
        return step_fails(step, "this version of ocba does not know the action \"%s\"", name);
    if (!json_is_object(step->detail))
        return step_fails(step, "its detail is not a JSON object");
    if ((action->apply == step_create) != !step->replay->creation)
        return step_fails(step, "a study is created once, by its first entry");
    if (action->trials_only && !step->replay->trial)
        return step_fails(step, "only a trial has the action %s", name);
    return !action->apply || action->apply(step);
}

bool replay_trail(struct replay *replay, const struct trail *trail, size_t count,
                  struct finding *finding)
{
    bool good = true;
    while (good && replay->entries_done < count) {
        const struct chain_entry *entry = &trail->entries[replay->entries_done++];
        struct step step = {replay, entry, json_loads(entry->detail, JSON_REJECT_DUPLICATES, NULL),
                            finding};
        good = apply(&step);
        json_decref(step.detail);
    }
    return good;
}

void replay_free(struct replay *replay)
{
    for (size_t i = 0; i < replay->design_names.count; i++)
        json_decref(replay->designs[i].definition);
    for (size_t i = 0; i < replay->subject_ids.count; i++)
        json_decref(replay->subjects[i].enrolment);
    json_decref(replay->creation);
    ocba_selector_free(replay->selector);
    free(replay->designs);
    free(replay->subjects);
    free(replay->observations);
    index_free(&replay->design_names);
    index_free(&replay->subject_ids);
    index_free(&replay->observation_ids);
}
