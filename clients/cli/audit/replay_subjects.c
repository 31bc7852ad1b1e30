/* The entries about subjects and values. */
#include "cli/audit/steps.h"

#include "cli/terminal/text.h"
#include "common/base/memory.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Probabilities are ratios of small counts, so only the last digits may differ between machines. */
static const double PROBABILITY_TOLERANCE = 1e-12;

struct id_text {
    char text[24];
};

static struct id_text id_text(int64_t id)
{
    struct id_text key;
    snprintf(key.text, sizeof key.text, "%" PRId64, id);
    return key;
}

struct replayed_subject *replay_subject(const struct replay *replay, const char *id)
{
    size_t index = index_get(&replay->subject_ids, id);
    return index == INDEX_NONE ? NULL : &replay->subjects[index];
}

struct replayed_observation *replay_observation(const struct replay *replay, int64_t id)
{
    size_t index = index_get(&replay->observation_ids, id_text(id).text);
    return index == INDEX_NONE ? NULL : &replay->observations[index];
}

static void change_pending(const struct replay *replay, size_t design, int64_t change)
{
    ocba_set_pending(replay->selector, design, ocba_get_pending(replay->selector, design) + change);
}

static ocba_status recompute(const struct replay *replay, double *probabilities)
{
    size_t k = replay->design_names.count;
    int64_t *assigned = allocate(k, sizeof *assigned);
    double *floors = allocate(k, sizeof *floors);
    for (size_t i = 0; i < k; i++) {
        assigned[i] = replay->designs[i].assigned;
        const json_t *floor = json_object_get(replay->designs[i].definition, "min_share");
        floors[i] = replay->designs[i].closed ? 0 : json_number_value(floor);
    }
    ocba_status status =
        ocba_assignment_probabilities(replay->selector, assigned, floors, probabilities);
    free(assigned);
    free(floors);
    return status;
}

static bool check_assignment(const struct step *step, size_t design, double *probabilities)
{
    const struct replay *replay = step->replay;
    const json_t *recorded = json_object_get(step->detail, "probabilities");
    size_t k = replay->design_names.count;
    if (recompute(replay, probabilities) != OCBA_OK || json_array_size(recorded) != k)
        return step_fails(step, "the trial's designs allow no such assignment");
    for (size_t i = 0; i < k; i++) {
        double probability = json_number_value(json_array_get(recorded, i));
        if (!(fabs(probability - probabilities[i]) <= PROBABILITY_TOLERANCE))
            return step_fails(step,
                              "it gives the design \"%s\" the probability %.12g, but the entries "
                              "before it give %.12g",
                              replay_design_name(replay, i), probability, probabilities[i]);
        probabilities[i] = probabilities[i] > 0 ? probability : 0;
    }
    double draw = field_number(step->detail, "draw");
    size_t drawn = ocba_assignment_draw(probabilities, k, draw);
    if (!(draw >= 0 && draw < 1) || drawn == OCBA_NONE)
        return step_fails(step, "its draw is not a number from 0 to 1");
    return drawn == design ||
           step_fails(step, "subject \"%s\" got the design \"%s\", but the draw gives \"%s\"",
                      step->entry->subject, replay_design_name(replay, design),
                      replay_design_name(replay, drawn));
}

bool step_enrol(const struct step *step)
{
    struct replay *replay = step->replay;
    size_t design, index = replay->subject_ids.count;
    if (!step_design(step, &design))
        return false;
    if (replay_subject(replay, step->entry->subject))
        return step_fails(step, "subject \"%s\" is enrolled twice", step->entry->subject);
    double *probabilities = allocate(replay->design_names.count, sizeof *probabilities);
    bool good = check_assignment(step, design, probabilities);
    free(probabilities);
    if (!good)
        return false;
    replay->subjects =
        grow(replay->subjects, &replay->subject_capacity, index + 1, sizeof *replay->subjects);
    replay->subjects[index] = (struct replayed_subject){step->entry->at, json_incref(step->detail),
                                                        design, "pending", ""};
    index_put(&replay->subject_ids, step->entry->subject, index);
    replay->designs[design].assigned++;
    change_pending(replay, design, 1);
    return true;
}

/* The entry's subject, who must have the entry's design. NULL if not. */
static struct replayed_subject *step_subject(const struct step *step)
{
    const char *id = step->entry->subject;
    struct replayed_subject *subject = replay_subject(step->replay, id);
    size_t design;
    bool good = step_design(step, &design) &&
                ((subject && subject->design == design) ||
                 step_fails(step, "subject \"%s\" was not enrolled on the design \"%s\"", id,
                            replay_design_name(step->replay, design)));
    return good ? subject : NULL;
}

static bool settle(const struct step *step, struct replayed_subject *subject, const char *state)
{
    if (strcmp(subject->state, "observed") == 0)
        return step_fails(step, "subject \"%s\" already has an outcome", step->entry->subject);
    if (strcmp(subject->state, "pending") == 0)
        change_pending(step->replay, subject->design, -1);
    subject->state = state;
    subject->missing = "";
    return true;
}

static struct replayed_observation *keep(struct replay *replay, struct replayed_observation item)
{
    size_t index = replay->observation_ids.count;
    replay->observations =
        grow(replay->observations, &replay->observation_capacity, index + 1, sizeof item);
    replay->observations[index] = item;
    index_put(&replay->observation_ids, id_text(item.id).text, index);
    return &replay->observations[index];
}

static bool add_to_stats(const struct step *step, const struct replayed_observation *item)
{
    ocba_selector *selector = step->replay->selector;
    ocba_stats stats = ocba_get_stats(selector, item->design);
    ocba_status status = item->n == 1
                             ? ocba_stats_add(&stats, item->value)
                             : ocba_stats_add_summary(&stats, item->n, item->value, item->variance);
    return (status == OCBA_OK && ocba_set_stats(selector, item->design, stats) == OCBA_OK) ||
           step_fails(step, "observation %" PRId64 " has no usable value", item->id);
}

static bool add_observation(const struct step *step, size_t design, int64_t n, const char *subject)
{
    struct replayed_observation item = {field_integer(step->detail, "observation"),
                                        n,
                                        design,
                                        subject,
                                        field_number(step->detail, "value"),
                                        field_number(step->detail, "variance")};
    if (item.id != (int64_t)step->replay->observation_ids.count + 1)
        return step_fails(step, "observation %" PRId64 " is out of sequence", item.id);
    return add_to_stats(step, keep(step->replay, item));
}

bool step_outcome(const struct step *step)
{
    struct replayed_subject *subject = step_subject(step);
    if (!subject || !settle(step, subject, "observed"))
        return false;
    subject->observation = field_integer(step->detail, "observation");
    return add_observation(step, subject->design, 1, step->entry->subject);
}

bool step_missing(const struct step *step)
{
    struct replayed_subject *subject = step_subject(step);
    if (!subject || !settle(step, subject, "missing"))
        return false;
    subject->missing = step->entry->reason;
    return true;
}

bool step_unblind(const struct step *step)
{
    struct replayed_subject *subject = step_subject(step);
    if (subject)
        subject->unblinded = true;
    return subject != NULL;
}

bool step_observe(const struct step *step)
{
    size_t design;
    return step_design(step, &design) &&
           add_observation(step, design, field_integer(step->detail, "n"), "");
}

static bool rebuild_stats(const struct step *step, size_t design)
{
    const struct replay *replay = step->replay;
    ocba_set_stats(replay->selector, design, (ocba_stats){0});
    for (size_t i = 0; i < replay->observation_ids.count; i++) {
        const struct replayed_observation *item = &replay->observations[i];
        if (item->design == design && !item->voided && !add_to_stats(step, item))
            return false;
    }
    return true;
}

bool step_amend(const struct step *step)
{
    struct replay *replay = step->replay;
    int64_t id = field_integer(step->detail, "observation");
    double old_value = field_number(step->detail, "old_value");
    struct replayed_observation *item = replay_observation(replay, id);
    if (!item && !replay->trial)
        item = keep(replay, (struct replayed_observation){.id = id, .value = old_value});
    if (!item || item->voided || item->value != old_value)
        return step_fails(step, "observation %" PRId64 " did not have the value %.15g", id,
                          old_value);
    item->voided = strcmp(step->entry->action, "void") == 0;
    item->corrected |= !item->voided;
    item->value = item->voided ? old_value : field_number(step->detail, "value");
    if (!replay->trial)
        return true;
    struct replayed_subject *subject = replay_subject(replay, item->subject);
    if (subject && item->voided)
        subject->state = "void";
    return rebuild_stats(step, item->design);
}
