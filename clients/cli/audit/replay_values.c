/* The entries that add, correct and void observations. */
#include "cli/audit/steps.h"

#include "cli/terminal/text.h"
#include "common/base/memory.h"
#include "common/spec/question/values.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

struct id_text {
    char text[24];
};

static struct id_text id_text(int64_t id)
{
    struct id_text key;
    snprintf(key.text, sizeof key.text, "%" PRId64, id);
    return key;
}

struct replayed_observation *replay_observation(const struct replay *replay, int64_t id)
{
    size_t index = index_get(&replay->observation_ids, id_text(id).text);
    return index == INDEX_NONE ? NULL : &replay->observations[index];
}

static struct replayed_observation *keep(struct replay *replay,
                                         const struct replayed_observation *item)
{
    size_t index = replay->observation_ids.count;
    replay->observations =
        grow(replay->observations, &replay->observation_capacity, index + 1, sizeof *item);
    replay->observations[index] = *item;
    index_put(&replay->observation_ids, id_text(item->id).text, index);
    return &replay->observations[index];
}

/* An entry has a number for a study of one output, and an object by output for one of several. */
static void read_numbers(const struct step *step, const char *one, const char *several,
                         double *numbers)
{
    const struct outputs *outputs = &step->replay->settings.outputs;
    for (size_t i = 0; i < outputs->count; i++)
        numbers[i] = outputs->count == 1 ? field_number(step->detail, one)
                                         : field_number(json_object_get(step->detail, several),
                                                        outputs->items[i].name);
}

static bool add_to_sums(const struct settings *settings, const struct replayed_observation *item,
                        ocba_sums *sums)
{
    for (size_t i = 0; i < settings->outputs.count; i++) {
        if (isnan(item->values[i]) && !question_needs_output(settings, i))
            continue;
        ocba_status status =
            item->n == 1
                ? ocba_sums_add(&sums[i], item->values[i])
                : ocba_sums_add_summary(&sums[i], item->n, item->values[i], item->variances[i]);
        if (status != OCBA_OK)
            return false;
    }
    return true;
}

static bool has_no_usable_value(const struct step *step, const struct replayed_observation *item)
{
    return step_fails(step, "observation %" PRId64 " has no usable value", item->id);
}

bool step_add_observation(const struct step *step, size_t design, int64_t n, const char *subject)
{
    struct replay *replay = step->replay;
    struct replayed_observation item = {field_integer(step->detail, "observation"), n, design,
                                        subject};
    read_numbers(step, "value", "values", item.values);
    read_numbers(step, "variance", "variances", item.variances);
    if (item.id != (int64_t)replay->observation_ids.count + 1)
        return step_fails(step, "observation %" PRId64 " is out of sequence", item.id);
    keep(replay, &item);
    ocba_sums sums[OCBA_MAX_OUTPUTS];
    for (size_t i = 0; i < replay->settings.outputs.count; i++)
        sums[i] = ocba_get_output_sums(replay->selector, design, i);
    return (add_to_sums(&replay->settings, &item, sums) &&
            ocba_set_output_sums(replay->selector, design, sums) == OCBA_OK) ||
           has_no_usable_value(step, &item);
}

bool step_observe(const struct step *step)
{
    size_t design;
    return step_design(step, &design) &&
           step_add_observation(step, design, field_integer(step->detail, "n"), "");
}

/* Takes the sums of the amended observation's design afresh, in the order that the daemon does. */
static bool recount(const struct step *step, const struct replayed_observation *amended)
{
    const struct replay *replay = step->replay;
    ocba_sums sums[OCBA_MAX_OUTPUTS] = {0};
    bool good = true;
    for (size_t i = 0; good && i < replay->observation_ids.count; i++) {
        const struct replayed_observation *item = &replay->observations[i];
        if (item->design == amended->design && !item->voided)
            good = add_to_sums(&replay->settings, item, sums);
    }
    return (good && ocba_set_output_sums(replay->selector, amended->design, sums) == OCBA_OK) ||
           has_no_usable_value(step, amended);
}

/* A summary keeps its variances, but for a binary output, whose variance follows from its mean. */
static void put_right(const struct step *step, struct replayed_observation *item)
{
    const struct outputs *outputs = &step->replay->settings.outputs;
    item->corrected = true;
    read_numbers(step, "value", "values", item->values);
    for (size_t i = 0; item->n > 1 && i < outputs->count; i++) {
        if (isnan(item->values[i]))
            item->variances[i] = NAN;
        else if (outputs->items[i].type == OCBA_BINARY)
            binary_summary_complete(item->n, &item->values[i], &item->variances[i]);
    }
}

bool step_amend(const struct step *step)
{
    struct replay *replay = step->replay;
    struct replayed_observation before = {field_integer(step->detail, "observation")};
    read_numbers(step, "old_value", "old_values", before.values);
    struct replayed_observation *item = replay_observation(replay, before.id);
    if (!item && !replay->trial)
        item = keep(replay, &before);
    if (!item || item->voided ||
        !values_equal(item->values, before.values, replay->settings.outputs.count))
        return step_fails(step, "observation %" PRId64 " did not have the value that it replaces",
                          before.id);
    if (!strcmp(step->entry->action, "void"))
        item->voided = true;
    else
        put_right(step, item);
    if (!replay->trial)
        return true;
    struct replayed_subject *subject = replay_subject(replay, item->subject);
    if (subject && item->voided)
        subject->state = "void";
    if (subject)
        subject->outcome_after_unblinding = !item->voided && subject->unblindings > 0;
    return recount(step, item);
}
