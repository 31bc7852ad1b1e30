#include "study/study.h"

#include "common/base/memory.h"
#include "common/spec/selector.h"

#include <stdlib.h>
#include <string.h>

void study_adopt_design(struct study *study, const struct design_row *row)
{
    study->designs =
        grow(study->designs, &study->design_capacity, row->id + 1, sizeof *study->designs);
    study->designs[row->id] = (struct design){
        .name = copy_text(row->name),
        .min_share = row->min_share,
        .issued = row->issued,
        .lost = row->lost,
        .abandoned_in_a_row = (int)row->abandoned_in_a_row,
        .availability = row->availability,
    };
    study->row.design_count = row->id + 1;
    study->open_designs += row->availability == OCBA_OPEN;
    study->bytes += strlen(row->name);
    free(study->by_name);
    study->by_name = NULL;

    ocba_selector *selector = study->selector;
    if (ocba_set_stats(selector, row->id, row->stats) ||
        ocba_set_pending(selector, row->id, row->pending) ||
        ocba_set_availability(selector, row->id, row->availability))
        store_fail(study->store, "a stored design is out of range");
}

/* A study's designs as they are stored. The selector is built from all of them at once. */
struct stored_designs {
    struct design_row *rows;
    struct design_list described; /* owns the names */
    size_t room;
};

static void collect_design(void *context, const struct design_row *row)
{
    struct stored_designs *stored = context;
    size_t next = stored->described.count;
    if (row->id != next || next == stored->room)
        return;
    struct new_design design = {copy_text(row->name), .prior = row->prior};
    stored->described.items[stored->described.count++] = design;
    stored->rows[next] = *row;
    stored->rows[next].name = design.name;
}

static bool build_selector(struct study *study, const struct study_row *row,
                           const struct design_list *designs)
{
    struct correlated_prior prior = {0};
    bool correlated = row->settings.correlated;
    if (correlated && !store_find_correlated(study->store, row, &prior))
        return false;
    ocba_status status = selector_build(&row->settings, designs->items, designs->count,
                                        correlated ? &prior : NULL, &study->selector);
    correlated_prior_free(&prior);
    return status == OCBA_OK;
}

static void load_designs(struct study *study, const struct study_row *row)
{
    size_t k = row->design_count;
    struct stored_designs stored = {
        allocate(k, sizeof *stored.rows), {allocate(k, sizeof *stored.described.items)}, k};
    store_each_design(study->store, row->id, collect_design, &stored);
    if (stored.described.count != k || !build_selector(study, row, &stored.described))
        store_fail(study->store, "a stored study is incomplete or out of range");
    for (size_t i = 0; study->selector && i < k; i++)
        study_adopt_design(study, &stored.rows[i]);
    design_list_free(&stored.described);
    free(stored.rows);
}

struct study *study_load(struct store *store, const struct study_row *row)
{
    struct study *study = allocate(1, sizeof *study);
    study->store = store;
    study->row = *row;
    study->row.design_count = 0;
    study->designs = grow(NULL, &study->design_capacity, row->design_count, sizeof *study->designs);
    load_designs(study, row);
    if (!store_failed(store))
        return study;
    study_free(study);
    return NULL;
}

void study_free(struct study *study)
{
    if (!study)
        return;
    for (size_t i = 0; i < study->row.design_count; i++) {
        free(study->designs[i].name);
        free(study->designs[i].params);
    }
    ocba_selector_free(study->selector);
    lease_set_free(&study->leases);
    free(study->designs);
    free(study->by_name);
    free(study->passing_params);
    free(study->unsaved);
    free(study);
}

static void save_design(struct study *study, size_t index)
{
    struct design *design = &study->designs[index];
    struct design_row row = {
        .id = index,
        .availability = design->availability,
        .stats = ocba_get_stats(study->selector, index),
        .pending = ocba_get_pending(study->selector, index),
        .issued = design->issued,
        .lost = design->lost,
        .abandoned_in_a_row = design->abandoned_in_a_row,
    };
    store_update_design(study->store, study->row.id, &row);
    design->unsaved = false;
}

void study_save(struct study *study)
{
    if (!study->changed)
        return;
    for (size_t i = 0; i < study->unsaved_count; i++)
        save_design(study, study->unsaved[i]);
    study->row.version++;
    store_update_study(study->store, &study->row);
    study->unsaved_count = 0;
    study->changed = false;
}

size_t study_bytes(const struct study *study)
{
    enum { A_STUDY = 2048, A_DESIGN = 400 }; /* roughly, with the selector's part */
    size_t k = study->row.design_count;
    size_t matrices = study->row.settings.correlated ? 4 * k * k * sizeof(double) : 0;
    return A_STUDY + A_DESIGN * k + matrices + study->bytes;
}

static int compare_names(const void *a, const void *b, void *context)
{
    const struct design *designs = context;
    return strcmp(designs[*(const size_t *)a].name, designs[*(const size_t *)b].name);
}

static void sort_by_name(struct study *study)
{
    size_t k = study->row.design_count;
    study->by_name = allocate(k, sizeof *study->by_name);
    for (size_t i = 0; i < k; i++)
        study->by_name[i] = i;
    qsort_r(study->by_name, k, sizeof *study->by_name, compare_names, study->designs);
}

size_t study_find_design(struct study *study, const char *name)
{
    if (!study->by_name)
        sort_by_name(study);
    for (size_t low = 0, high = study->row.design_count; low < high;) {
        size_t middle = low + (high - low) / 2;
        int order = strcmp(name, study->designs[study->by_name[middle]].name);
        if (!order)
            return study->by_name[middle];
        if (order < 0)
            high = middle;
        else
            low = middle + 1;
    }
    return OCBA_NONE;
}

const char *study_params(struct study *study, size_t index)
{
    enum { MOST_TEXT_KEPT = 32 << 20 };
    struct design *design = &study->designs[index];
    if (design->params)
        return design->params;
    char *stored = store_design_params(study->store, study->row.id, index);
    char *params = stored ? stored : copy_text("{}");
    if (study->bytes < MOST_TEXT_KEPT) {
        study->bytes += strlen(params);
        design->params = params;
    } else {
        free(study->passing_params);
        study->passing_params = params;
    }
    return params;
}

double study_min_share(const struct study *study, size_t design)
{
    return study->designs[design].availability == OCBA_CLOSED ? 0
                                                              : study->designs[design].min_share;
}

void study_touch_design(struct study *study, size_t design)
{
    study->changed = true;
    if (study->designs[design].unsaved)
        return;
    study->designs[design].unsaved = true;
    study->unsaved = grow(study->unsaved, &study->unsaved_capacity, study->unsaved_count + 1,
                          sizeof *study->unsaved);
    study->unsaved[study->unsaved_count++] = design;
}

void study_add_pending(struct study *study, size_t design, int change)
{
    ocba_set_pending(study->selector, design, ocba_get_pending(study->selector, design) + change);
    study->row.pending += change;
    study_touch_design(study, design);
}

void study_set_stats(struct study *study, size_t design, ocba_stats stats)
{
    study->row.observed += stats.n - ocba_get_stats(study->selector, design).n;
    if (ocba_set_stats(study->selector, design, stats) != OCBA_OK)
        store_fail(study->store, "a design's sums are out of range");
    study_touch_design(study, design);
}

void study_set_availability(struct study *study, size_t design, ocba_availability availability)
{
    study->open_designs -= study->designs[design].availability == OCBA_OPEN;
    study->open_designs += availability == OCBA_OPEN;
    study->designs[design].availability = availability;
    study->designs[design].abandoned_in_a_row = 0;
    study->stop_held_at = 0;
    ocba_set_availability(study->selector, design, availability);
    study_touch_design(study, design);
}
