/* The walk through a trail, and the entries that set a study up. */
#include "cli/audit/steps.h"

#include "cli/terminal/text.h"
#include "common/base/limits.h"
#include "common/base/memory.h"
#include "common/spec/selector.h"
#include "common/trial/protocol.h"

#include <stdlib.h>
#include <string.h>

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
    if (design == MAX_TRIAL_DESIGNS || index_put(&replay->design_names, name, design) != INDEX_NONE)
        return step_fails(step, "the design \"%s\" cannot be added", name);
    replay->designs =
        grow(replay->designs, &replay->design_capacity, design + 1, sizeof *replay->designs);
    replay->designs[design] = (struct replayed_design){json_incref(definition)};
    return true;
}

/* The first designs come with the selector, and later ones are added to it. */
static ocba_status select_among(struct replay *replay, const struct design_list *list)
{
    const struct settings *settings = &replay->settings;
    if (replay->trial) {
        size_t first = ocba_design_count(replay->selector);
        ocba_status status =
            selector_add_designs(replay->selector, settings, list->items, list->count);
        return status ? status
                      : protocol_add_designs(replay->trial, first, list->items, list->count);
    }
    ocba_status status =
        selector_build(settings, list->items, list->count, NULL, &replay->selector);
    if (status != OCBA_OK)
        return status;
    replay->trial = protocol_build(replay->selector, settings, list->items, list->count);
    return replay->trial ? OCBA_OK : OCBA_INVALID;
}

static bool step_add_designs(const struct step *step)
{
    struct replay *replay = step->replay;
    if (replay->settings.kind != KIND_TRIAL)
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
    if (replay->settings.kind == KIND_TRIAL &&
        json_array_size(json_object_get(step->detail, "designs")) < 2)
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
           (accepted(step, selector_change(replay->selector, &old, &replay->settings),
                     "settings") &&
            accepted(step, protocol_change(replay->trial, &old, &replay->settings), "settings"));
}

static bool step_close(const struct step *step)
{
    size_t design;
    if (!step->replay->trial)
        return true;
    if (!strcmp(step->entry->actor, REVIEW_ACTOR))
        return step_fails(step, "the entries before it call for no closure");
    if (!step_design(step, &design))
        return false;
    step->replay->designs[design].closed = true;
    return accepted(step, ocba_set_availability(step->replay->selector, design, OCBA_CLOSED),
                    "design");
}

static bool step_finish_or_resume(const struct step *step)
{
    struct replay *replay = step->replay;
    replay->ended = !strcmp(step->entry->action, "finish");
    if (!replay->ended && replay->trial)
        ocba_trial_resume(replay->trial);
    return true;
}

static bool step_lock_or_unlock(const struct step *step)
{
    step->replay->locked = !strcmp(step->entry->action, "lock");
    return true;
}

static bool step_uncalled_for(const struct step *step)
{
    return step_fails(step, "the entries before it call for no %s", step->entry->action);
}

enum action_trait {
    OF_TRIALS = 1 << 0,   /* no simulation study has it */
    REVIEWED = 1 << 1,    /* a trial is reviewed after it */
    WHEN_LOCKED = 1 << 2, /* it changes no data */
};

static const struct action {
    const char *name;
    bool (*apply)(const struct step *step); /* NULL if it bears on no record */
    unsigned traits;
} ACTIONS[] = {
    {"create", step_create},
    {"update", step_update, REVIEWED},
    {"add_designs", step_add_designs, REVIEWED},
    {"close", step_close, REVIEWED},
    {"reopen"}, /* only simulation studies set designs aside */
    {"finish", step_finish_or_resume, WHEN_LOCKED},
    {"resume", step_finish_or_resume, REVIEWED},
    {"lock", step_lock_or_unlock},
    {"unlock", step_lock_or_unlock, WHEN_LOCKED},
    {"enrol", step_enrol, OF_TRIALS},
    {"outcome", step_outcome, OF_TRIALS | REVIEWED},
    {"missing", step_missing, OF_TRIALS},
    {"unblind", step_unblind, OF_TRIALS | WHEN_LOCKED},
    {"observe", step_observe, OF_TRIALS | REVIEWED},
    {"correct", step_amend, REVIEWED},
    {"void", step_amend, REVIEWED},
    {"look", step_uncalled_for},
    {"stop", step_uncalled_for},
    {"import"},
    {"token_create", NULL, WHEN_LOCKED},
    {"token_revoke", NULL, WHEN_LOCKED},
};

/* The results of one request are reviewed together, after the last of them. */
static void end_batch(struct replay *replay)
{
    if (replay->batch)
        replay_review(replay);
    replay->batch = 0;
}

static bool apply(const struct step *step)
{
    struct replay *replay = step->replay;
    const char *name = step->entry->action;
    const struct action *action = ACTIONS, *end = ACTIONS + COUNT_OF(ACTIONS);
    while (action < end && strcmp(action->name, name) != 0)
        action++;
    if (action == end)
        return step_fails(step, "this version of ocba does not know the action \"%s\"", name);
    if (!json_is_object(step->detail))
        return step_fails(step, "its detail is not a JSON object");
    bool is_result = action->apply == step_outcome || action->apply == step_observe;
    int64_t batch = is_result ? field_integer(step->detail, "batch") : 0;
    if (batch != replay->batch)
        end_batch(replay);
    if (replay_awaits_entry(replay))
        return step_awaited(step);
    bool creates = action->apply == step_create, is_first = !replay->creation;
    if (creates != is_first)
        return step_fails(step, "a study is created once, by its first entry");
    if ((action->traits & OF_TRIALS) && !replay->trial)
        return step_fails(step, "only a trial has the action %s", name);
    if (replay->locked && !(action->traits & WHEN_LOCKED))
        return step_fails(step, "the study was locked, so it cannot have the action %s", name);
    if (action->apply && !action->apply(step))
        return false;
    replay->batch = batch;
    if ((action->traits & REVIEWED) && !batch)
        replay_review(replay);
    return true;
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
    if (good)
        end_batch(replay);
    return good &&
           (!replay_awaits_entry(replay) ||
            found(finding, (int64_t)count + 1, "it is missing; the entries before it call for a %s",
                  field_text(json_array_get(replay->awaited, 0), "action")));
}

void replay_free(struct replay *replay)
{
    for (size_t i = 0; i < replay->design_names.count; i++)
        json_decref(replay->designs[i].definition);
    for (size_t i = 0; i < replay->subject_ids.count; i++)
        json_decref(replay->subjects[i].enrolment);
    json_decref(replay->creation);
    for (size_t i = 0; i < replay->level_names.count; i++)
        free(replay->levels[i]);
    free(replay->levels);
    index_free(&replay->level_names);
    json_decref(replay->awaited);
    ocba_trial_free(replay->trial);
    ocba_selector_free(replay->selector);
    free(replay->designs);
    free(replay->subjects);
    free(replay->observations);
    index_free(&replay->design_names);
    index_free(&replay->subject_ids);
    index_free(&replay->observation_ids);
}
