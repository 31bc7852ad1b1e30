/* The question of threats, as a table: it owns the caches and passes each change on to them. */
#include "question/threats/threats.h"

#include <stdlib.h>

bool ocba_changes_init(ocba_changes *changes, size_t capacity)
{
    *changes = (ocba_changes){.everything = true,
                              .designs = malloc(capacity * sizeof *changes->designs),
                              .listed = calloc(capacity, sizeof *changes->listed)};
    return changes->designs && changes->listed;
}

void ocba_changes_free(ocba_changes *changes)
{
    free(changes->designs);
    free(changes->listed);
}

void ocba_changes_add(ocba_changes *changes, size_t design)
{
    if (changes->everything || changes->listed[design])
        return;
    changes->listed[design] = true;
    changes->designs[changes->count++] = (uint32_t)design;
}

void ocba_changes_clear(ocba_changes *changes)
{
    while (changes->count > 0)
        changes->listed[changes->designs[--changes->count]] = false;
    changes->everything = false;
}

static void free_threat_caches(struct ocba_threat_caches *caches)
{
    if (!caches)
        return;
    ocba_answer_free(&caches->answer);
    ocba_keys_free(caches->keys);
    ocba_running_risk_free(caches->running_risk);
    free(caches->scratch);
    free(caches);
}

static bool reserve(ocba_selector *selector, size_t capacity)
{
    struct ocba_threat_caches *caches = calloc(1, sizeof *caches);
    if (!caches)
        return false;
    size_t most_selected = selector->asked.top < capacity ? selector->asked.top : capacity;
    caches->keys = ocba_keys_new(capacity, most_selected);
    caches->running_risk = ocba_running_risk_new(capacity);
    caches->scratch = malloc(most_selected * sizeof *caches->scratch);
    if (!ocba_answer_init(&caches->answer, capacity) || !caches->keys || !caches->running_risk ||
        !caches->scratch) {
        free_threat_caches(caches);
        return false;
    }
    free_threat_caches(selector->threats);
    selector->threats = caches;
    return true;
}

static void free_caches(ocba_selector *selector)
{
    free_threat_caches(selector->threats);
    selector->threats = NULL;
}

static void forget(ocba_selector *selector)
{
    struct ocba_threat_caches *caches = selector->threats;
    caches->answer.changes.everything = true;
    ocba_keys_changes(caches->keys)->everything = true;
    ocba_running_risk_changes(caches->running_risk)->everything = true;
}

static void pending_changed(ocba_selector *selector, size_t design)
{
    ocba_changes_add(ocba_keys_changes(selector->threats->keys), design);
}

static void design_changed(ocba_selector *selector, size_t design)
{
    struct ocba_threat_caches *caches = selector->threats;
    ocba_changes_add(&caches->answer.changes, design);
    ocba_changes_add(ocba_keys_changes(caches->keys), design);
    ocba_changes_add(ocba_running_risk_changes(caches->running_risk), design);
}

static size_t selected(ocba_selector *selector, size_t *designs, size_t room)
{
    const ocba_answer *answer = ocba_answer_now(selector);
    for (size_t place = 0; place < answer->count && place < room; place++)
        designs[place] = answer->selected[place];
    return answer->count;
}

const ocba_question_kind ocba_threat_question = {
    .refuses = OCBA_FEATURE_RULE_EI | OCBA_FEATURE_CORRELATED_PRIOR,
    .reserve = reserve,
    .free = free_caches,
    .forget = forget,
    .design_changed = design_changed,
    .pending_changed = pending_changed,
    .selected = selected,
    .next = ocba_threats_next,
    .stop_met = ocba_threats_stop_met,
    .assess = ocba_threats_assess,
    .samples_to_stop = ocba_threats_samples_to_stop,
};
