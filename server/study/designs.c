/* Adding, closing and reopening designs. */
#include "study/designs.h"

#include "common/base/memory.h"
#include "common/spec/selector.h"
#include "common/trial/protocol.h"
#include "study/simulation/leases.h"
#include "study/trial/progress.h"

#include <math.h>
#include <string.h>

static bool same_prior(ocba_prior a, ocba_prior b)
{
    return (isnan(a.a) && isnan(b.a)) ||
           (a.mean == b.mean && a.lambda == b.lambda && a.a == b.a && a.b == b.b);
}

enum design_novelty study_design_novelty(struct study *study, const struct new_design *design)
{
    size_t stored = study_find_design(study, design->name);
    if (stored == OCBA_NONE)
        return DESIGN_IS_NEW;
    bool same = !strcmp(study_params(study, stored), design->params ? design->params : "{}") &&
                study->designs[stored].min_share == design->min_share &&
                same_prior(store_design_prior(study->store, study->row.id, stored), design->prior);
    return same ? DESIGN_IS_REPEAT : DESIGN_NAME_TAKEN;
}

double study_min_shares(const struct study *study)
{
    double sum = 0;
    for (size_t i = 0; study->row.settings.kind == KIND_TRIAL && i < study->row.design_count; i++)
        sum += study_min_share(study, i);
    return sum;
}

static void append(struct study *study, const struct new_design *designs, size_t count)
{
    if (selector_add_designs(study->selector, &study->row.settings, designs, count) != OCBA_OK)
        must(NULL);
    for (size_t i = 0; i < count; i++) {
        struct design_row row =
            design_insert(study->store, study->row.id, study->row.design_count, &designs[i]);
        study_adopt_design(study, &row);
    }
}

void study_add_designs(struct study *study, struct actor actor, const struct design_list *list)
{
    const struct new_design *designs = list->items;
    size_t first = study->row.design_count, count = list->count;
    struct audit_entry entry = audit_begin("add_designs", NULL);
    design_list_write(&entry.detail, &study->row.settings, list);
    study_audit(study, actor, &entry);
    append(study, designs, count);
    if (study->trial && protocol_add_designs(study->trial, first, designs, count) != OCBA_OK)
        must(NULL);
    trial_review(study, actor.now);
    study_reconsider(study);
}

static bool fits_its_place(struct study *study, size_t place, const struct new_design *design)
{
    size_t stored = study_find_design(study, design->name);
    if (place >= study->row.design_count)
        return stored == OCBA_NONE;
    return stored == place && study_design_novelty(study, design) == DESIGN_IS_REPEAT;
}

enum part_answer study_take_part(struct study *study, size_t first, const struct design_list *part,
                                 size_t *culprit)
{
    if (first > study->row.design_count)
        return PART_OUT_OF_ORDER;
    if (first + part->count > (size_t)study->row.initial_designs)
        return PART_OVERFLOWS;
    for (*culprit = 0; *culprit < part->count; ++*culprit)
        if (!fits_its_place(study, first + *culprit, &part->items[*culprit]))
            return PART_DIFFERS;
    size_t had = study->row.design_count - first;
    if (had < part->count) {
        append(study, part->items + had, part->count - had);
        study_reconsider(study);
    }
    return PART_ACCEPTED;
}

bool study_compares_with(const struct study *study, size_t design)
{
    const struct settings *settings = &study->row.settings;
    const char *name = study->designs[design].name;
    for (size_t i = 0; i < settings->constraints.count; i++)
        if (!strcmp(settings->constraints.items[i].versus, name))
            return true;
    return !strcmp(settings->control, name);
}

bool study_closure_needs_confirming(const struct study *study, size_t design)
{
    return study->trial && study->designs[design].availability != OCBA_CLOSED &&
           study_compares_with(study, design);
}

enum design_change study_close_design(struct study *study, struct actor actor, size_t design,
                                      const char *reason)
{
    if (study->designs[design].availability == OCBA_CLOSED)
        return DESIGN_UNCHANGED;
    struct audit_entry entry = audit_begin_design("close", reason, study, design);
    study_audit(study, actor, &entry);
    study_set_availability(study, design, OCBA_CLOSED);
    store_set_closed_reason(study->store, study->row.id, design, reason);
    leases_withdraw_unwanted(study);
    trial_review(study, actor.now);
    study_reconsider(study);
    return DESIGN_CHANGED;
}

enum design_change study_reopen_design(struct study *study, struct actor actor, size_t design,
                                       const char *reason)
{
    if (study->designs[design].availability == OCBA_CLOSED)
        return DESIGN_STAYS_CLOSED;
    if (study->designs[design].availability == OCBA_OPEN)
        return DESIGN_UNCHANGED;
    struct audit_entry entry = audit_begin_design("reopen", reason, study, design);
    study_audit(study, actor, &entry);
    study_set_availability(study, design, OCBA_OPEN);
    study_reconsider(study);
    return DESIGN_CHANGED;
}
