/* Loads and saves a study, and keeps its totals in step with its designs. */
#include "study/study.h"

#include "common/base/memory.h"
#include "common/spec/selector.h"
#include "store/simulation/leases.h"
#include "study/size.h"
#include "study/trial/progress.h"
#include "study/values/paired.h"
#include "study/values/sums.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

/* With common seeds the stored sums are not used: paired_load brings the values themselves. */
static ocba_status adopt_sums(struct study *study, const struct design_row *row)
{
    const struct settings *settings = &study->row.settings;
    if (!row->sums.stats.n || settings->common_seeds)
        return OCBA_OK;
    if (settings->outputs.count == 1)
        return ocba_set_output_sums(study->selector, row->id, &row->sums);
    if (row->output_count != settings->outputs.count)
        return OCBA_INVALID;
    return ocba_set_output_sums(study->selector, row->id, row->output_sums);
}

void study_adopt_design(struct study *study, const struct design_row *row)
{
    assert(row->id == study->row.design_count);
    study->designs =
        grow(study->designs, &study->design_capacity, row->id + 1, sizeof *study->designs);
    study->designs[row->id] = (struct design){
        .name = design_names_add(&study->names, row->name),
        .min_share = row->min_share,
        .known_objective = row->known_objective,
        .issued = row->issued,
        .lost = row->lost,
        .abandoned_in_a_row = (int)row->abandoned_in_a_row,
        .availability = row->availability,
    };
    study->row.design_count = row->id + 1;
    study->open_designs += row->availability == OCBA_OPEN;
    study->name_bytes += strlen(row->name);

    /* Only what differs from a new design is set, which halves the time of a large load. */
    ocba_selector *selector = study->selector;
    if (adopt_sums(study, row) ||
        (row->pending && ocba_set_pending(selector, row->id, row->pending)) ||
        (row->availability != OCBA_OPEN &&
         ocba_set_availability(selector, row->id, row->availability)))
        store_fail(study->store, "a stored design is out of range");
}

static void load_design(void *context, const struct design_row *row)
{
    struct study *study = context;
    struct new_design described = {.prior = row->prior, .known_objective = row->known_objective};
    bool is_next =
        row->id == study->row.design_count && row->id < ocba_design_count(study->selector);
    if (is_next && selector_describe_designs(study->selector, &study->row.settings, row->id,
                                             &described, 1) == OCBA_OK)
        study_adopt_design(study, row);
}

static bool build_selector(struct study *study, const struct study_row *row)
{
    struct correlated_prior prior = {0};
    bool correlated = row->settings.correlated;
    if (correlated && !store_find_correlated(study->store, row, &prior))
        return false;
    size_t versus[OCBA_MAX_CONSTRAINTS] = {0};
    for (size_t i = 0; i < row->settings.constraints.count; i++) {
        const char *name = row->settings.constraints.items[i].versus;
        versus[i] = *name ? store_find_design(study->store, row->id, name) : OCBA_NONE;
    }
    ocba_status status = selector_begin(&row->settings, row->design_count, versus,
                                        correlated ? &prior : NULL, &study->selector);
    correlated_prior_free(&prior);
    return status == OCBA_OK;
}

static void count_lease(void *context, size_t design, int64_t replication)
{
    struct study *study = context;
    if (design >= study->row.design_count)
        return; /* it was added while a huge study was being read */
    ocba_set_pending(study->selector, design, ocba_get_pending(study->selector, design) + 1);
    if (replication > study->designs[design].issued)
        study->designs[design].issued = replication;
}

/* A huge study takes too long to read in one state. Each design is then as it was at some moment
 * of the reading, which is as sound a set of data, and the totals are made to agree with that. */
static void load_designs(struct study *study, const struct study_row *row)
{
    if (study_is_huge(row))
        store_end_read(study->store);
    store_each_design(study->store, row->id, load_design, study);
    if (row->settings.kind == KIND_SIMULATION && row->pending)
        store_each_pending(study->store, row->id, count_lease, study);
    if (!study_is_huge(row))
        return;
    struct study_row now;
    if (!store_find_study(study->store, row->name, &now) || now.id != row->id)
        store_give_up(study->store, "the study was deleted while it was being read");
    if (store_failed(study->store) || now.version == row->version || row->settings.common_seeds)
        return;
    study->row.observed = study->row.pending = 0;
    for (size_t i = 0; i < study->row.design_count; i++) {
        study->row.observed += ocba_get_stats(study->selector, i).n;
        study->row.pending += ocba_get_pending(study->selector, i);
    }
}

struct study *study_load(struct store *store, const struct study_row *row)
{
    struct study *study = allocate(1, sizeof *study);
    study->store = store;
    study->row = *row;
    study->row.design_count = 0;
    study->designs = grow(NULL, &study->design_capacity, row->design_count, sizeof *study->designs);
    if (build_selector(study, row))
        load_designs(study, row);
    if (study->row.design_count != row->design_count)
        store_fail(store, "a stored study is incomplete or out of range");
    if (row->settings.common_seeds && !store_failed(store))
        paired_load(study, 0);
    trial_load(study);
    if (!store_failed(store))
        return study;
    study_free(study);
    return NULL;
}

void study_prepare(struct study *study)
{
    design_names_index(&study->names);
    ocba_prepare(study->selector);
}

static void drop_kept_params(struct study *study)
{
    struct kept_params *kept = &study->kept_params;
    for (size_t i = 0; i < kept->count; i++) {
        free(study->designs[kept->designs[i]].params);
        study->designs[kept->designs[i]].params = NULL;
    }
    kept->count = kept->bytes = 0;
}

void study_free(struct study *study)
{
    if (!study)
        return;
    drop_kept_params(study);
    free(study->kept_params.designs);
    design_names_free(&study->names);
    ocba_trial_free(study->trial);
    ocba_selector_free(study->selector);
    lease_set_free(&study->leases);
    free(study->designs);
    free(study->unsaved);
    free(study);
}

static void save_design(struct study *study, size_t index)
{
    struct design *design = &study->designs[index];
    const struct settings *settings = &study->row.settings;
    ocba_sums sums[OCBA_MAX_OUTPUTS];
    study_get_sums(study, index, sums);
    struct design_row row = {
        .id = index,
        .availability = design->availability,
        .sums = sums[question_main_output(settings)],
        .output_sums = sums,
        .output_count = settings->outputs.count > 1 ? settings->outputs.count : 0,
        .pending = settings->kind == KIND_TRIAL ? ocba_get_pending(study->selector, index) : 0,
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
    trial_save(study);
    study->row.version++;
    store_update_study(study->store, &study->row);
    study->unsaved_count = 0;
    study->changed = false;
}

size_t study_bytes(const struct study *study)
{
    enum {
        A_STUDY = 2048,
        A_DESIGN = 400,
        A_FURTHER_OUTPUT = 100,
        A_PAIRED_VALUE = 12
    }; /* roughly, with the selector's part */
    const struct settings *settings = &study->row.settings;
    size_t k = study->row.design_count, outputs = settings->outputs.count;
    size_t designs = k * (A_DESIGN + A_FURTHER_OUTPUT * (outputs - 1));
    size_t matrices = settings->correlated ? 4 * k * k * sizeof(double) : 0;
    size_t paired =
        settings->common_seeds ? A_PAIRED_VALUE * outputs * (size_t)study->row.observed : 0;
    return sizeof *study + A_STUDY + designs + matrices + paired + study->name_bytes +
           study->kept_params.bytes;
}

size_t study_find_design(struct study *study, const char *name)
{
    _Static_assert(OCBA_NONE == SIZE_MAX, "both stand for no design");
    return design_names_find(&study->names, name);
}

const char *study_params(struct study *study, size_t index)
{
    enum { MOST_BYTES_KEPT = 32 << 20, MOST_DESIGNS_KEPT = 1 << 17 };
    struct kept_params *kept = &study->kept_params;
    struct design *design = &study->designs[index];
    if (design->params)
        return design->params;
    if (kept->bytes >= MOST_BYTES_KEPT || kept->count == MOST_DESIGNS_KEPT)
        drop_kept_params(study);
    char *stored = store_design_params(study->store, study->row.id, index);
    design->params = stored ? stored : copy_text("{}");
    kept->designs = grow(kept->designs, &kept->capacity, kept->count + 1, sizeof *kept->designs);
    kept->designs[kept->count++] = index;
    kept->bytes += strlen(design->params);
    return design->params;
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
    assert(study->row.pending >= 0 || store_failed(study->store));
    study_touch_design(study, design);
}

void study_set_availability(struct study *study, size_t design, ocba_availability availability)
{
    if (study->designs[design].availability == OCBA_OPEN)
        study->open_designs--;
    if (availability == OCBA_OPEN)
        study->open_designs++;
    study->designs[design].availability = availability;
    study->designs[design].abandoned_in_a_row = 0;
    study->stop_held_at = 0;
    ocba_set_availability(study->selector, design, availability);
    study_touch_design(study, design);
}
