/* The entries about subjects and values. */
#include "cli/audit/steps.h"

#include "cli/terminal/text.h"
#include "common/base/limits.h"
#include "common/base/memory.h"
#include "common/trial/strata.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Probabilities come from counts by plain arithmetic, so only the last digits may differ between
 * machines. */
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

/* The balances of a level, which start at zero when it is first met. */
static ocba_balance *balances_of(struct replay *replay, const char *factor, const char *level)
{
    struct buffer name = {0};
    buffer_printf(&name, "%s=%s", factor, level);
    size_t index = index_get(&replay->level_names, name.data);
    if (index == INDEX_NONE) {
        index = replay->level_names.count;
        replay->levels =
            grow(replay->levels, &replay->level_capacity, index + 1, sizeof(ocba_balance *));
        replay->levels[index] = allocate(MAX_TRIAL_DESIGNS, sizeof(ocba_balance));
        index_put(&replay->level_names, name.data, index);
    }
    buffer_free(&name);
    return replay->levels[index];
}

static bool find_strata(const struct step *step, ocba_balance **balances, size_t *count)
{
    struct problem problem = {0};
    struct subject_levels levels;
    bool good = subject_levels_read(
                    &problem, &step->replay->settings, json_object_get(step->detail, "strata"),
                    json_string_value(json_object_get(step->detail, "site")), &levels) ||
                step_fails(step, "%s", problem.detail.data);
    *count = levels.count;
    for (size_t i = 0; i < levels.count; i++)
        balances[i] = balances_of(step->replay, levels.factors[i], levels.levels[i]);
    subject_levels_free(&levels);
    problem_free(&problem);
    return good;
}

/* Why the trial could take no subject, or NULL. */
static const char *bar_to_enrolment(const struct replay *replay)
{
    int64_t places_taken = 0;
    for (size_t i = 0; i < replay->design_names.count; i++)
        places_taken +=
            ocba_get_stats(replay->selector, i).n + ocba_get_pending(replay->selector, i);
    if (replay->ended)
        return "had been ended";
    if (replay->settings.paused)
        return "was paused";
    if (ocba_trial_decision(replay->trial) != OCBA_CONTINUE)
        return "had stopped";
    return places_taken >= replay->settings.budget ? "was full" : NULL;
}

/* Enrols the subject in the replay's own trial, which must come to the same assignment. */
static bool check_assignment(const struct step *step, size_t design)
{
    const struct replay *replay = step->replay;
    const json_t *recorded = json_object_get(step->detail, "probabilities");
    double probabilities[MAX_TRIAL_DESIGNS], draw = field_number(step->detail, "draw");
    ocba_balance *balances[OCBA_MAX_FACTORS];
    ocba_strata strata = {balances};
    size_t k = replay->design_names.count, drawn;
    if (!(draw >= 0 && draw < 1))
        return step_fails(step, "its draw is not a number from 0 to 1");
    if (!find_strata(step, balances, &strata.count))
        return false;
    if (json_array_size(recorded) != k ||
        ocba_trial_enrol(replay->trial, strata, draw, probabilities, &drawn) != OCBA_OK)
        return step_fails(step, "the trial's designs allow no such assignment");
    for (size_t i = 0; i < k; i++) {
        double probability = json_number_value(json_array_get(recorded, i));
        if (!(fabs(probability - probabilities[i]) <= PROBABILITY_TOLERANCE))
            return step_fails(step,
                              "it gives the design \"%s\" the probability %.12g, but the entries "
                              "before it give %.12g",
                              replay_design_name(replay, i), probability, probabilities[i]);
    }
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
    const char *bar = bar_to_enrolment(replay);
    if (bar)
        return step_fails(step, "it enrols a subject although the trial %s", bar);
    if (!check_assignment(step, design))
        return false;
    replay->subjects =
        grow(replay->subjects, &replay->subject_capacity, index + 1, sizeof *replay->subjects);
    replay->subjects[index] = (struct replayed_subject){step->entry->at, json_incref(step->detail),
                                                        design, "pending", ""};
    index_put(&replay->subject_ids, step->entry->subject, index);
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
        ocba_trial_discharge(step->replay->trial, subject->design);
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
    ocba_sums sums = ocba_get_sums(selector, item->design);
    ocba_status status = item->n == 1
                             ? ocba_sums_add(&sums, item->value)
                             : ocba_sums_add_summary(&sums, item->n, item->value, item->variance);
    return (status == OCBA_OK && ocba_set_sums(selector, item->design, sums) == OCBA_OK) ||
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
    subject->outcome_after_unblinding = subject->unblindings > 0;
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
        subject->unblindings++;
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
    if (subject)
        subject->outcome_after_unblinding = !item->voided && subject->unblindings > 0;
    return rebuild_stats(step, item->design);
}
