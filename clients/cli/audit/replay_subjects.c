/* The entries about subjects. */
#include "cli/audit/steps.h"

#include "cli/terminal/text.h"
#include "common/base/limits.h"
#include "common/base/memory.h"
#include "common/trial/strata.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Probabilities come from counts by plain arithmetic, so only the last digits may differ between
 * machines. */
static const double PROBABILITY_TOLERANCE = 1e-12;

struct replayed_subject *replay_subject(const struct replay *replay, const char *id)
{
    size_t index = index_get(&replay->subject_ids, id);
    return index == INDEX_NONE ? NULL : &replay->subjects[index];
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

bool step_outcome(const struct step *step)
{
    struct replayed_subject *subject = step_subject(step);
    if (!subject || !settle(step, subject, "observed"))
        return false;
    subject->observation = field_integer(step->detail, "observation");
    subject->outcome_after_unblinding = subject->unblindings > 0;
    return step_add_observation(step, subject->design, 1, step->entry->subject);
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
