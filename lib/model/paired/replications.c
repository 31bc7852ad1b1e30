/* Stores and removes the values of each replication, and keeps each design's own sums. */
#include "model/paired/replications.h"

#include "model/paired/pairs.h"

#include <stdlib.h>
#include <string.h>

size_t ocba_block_from(const ocba_series *series, int64_t number)
{
    size_t low = 0, high = series->count;
    if (high > 0 && series->blocks[high - 1].number <= number) /* as it nearly always is */
        low = high - 1;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (series->blocks[middle].number < number)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* The block that the replication belongs in, or NULL. */
static ocba_value_block *block_of(const ocba_series *series, int64_t replication)
{
    int64_t number = replication / OCBA_BLOCK_SLOTS;
    size_t at = ocba_block_from(series, number);
    return at < series->count && series->blocks[at].number == number ? &series->blocks[at] : NULL;
}

/* Every observation gives the counted output, so that one says which slots are taken. */
static bool holds(const ocba_selector *selector, const ocba_value_block *block, int64_t slot)
{
    return block && !isnan(block->outputs[selector->asked.counted].values[slot]);
}

static size_t most_blocks(const ocba_selector *selector)
{
    return OCBA_MAX_PAIRED_VALUES / OCBA_BLOCK_SLOTS / selector->asked.output_count;
}

int64_t ocba_paired_room(const ocba_selector *selector)
{
    if (!selector->paired)
        return 0;
    return (int64_t)(most_blocks(selector) - selector->paired->blocks) * OCBA_BLOCK_SLOTS;
}

bool ocba_get_replication(const ocba_selector *selector, size_t design, int64_t replication,
                          double *values)
{
    if (!selector->paired || design >= selector->k || replication < 0)
        return false;
    const ocba_value_block *block = block_of(&selector->paired->series[design], replication);
    int64_t slot = replication % OCBA_BLOCK_SLOTS;
    if (!holds(selector, block, slot))
        return false;
    for (size_t output = 0; values && output < selector->asked.output_count; output++)
        values[output] = block->outputs[output].values[slot];
    return true;
}

/* ---- Changes ---- */

/* Only the design's count changes now. Its other sums wait for the refresh. */
static void count_change(ocba_selector *selector, size_t index, int64_t replication, int added)
{
    struct ocba_paired *paired = selector->paired;
    ocba_series *series = &paired->series[index];
    ocba_design *design = ocba_begin_change(selector, index);
    if (!series->changed) {
        series->changed = true;
        series->first_changed = INT64_MAX;
        series->next_changed = paired->first_changed;
        paired->first_changed = index;
    }
    design->stats.n += added;
    if (added > 0 && design->pending > 0)
        design->pending--;
    if (replication / OCBA_BLOCK_SLOTS < series->first_changed)
        series->first_changed = replication / OCBA_BLOCK_SLOTS;
    ocba_end_change(selector, index);
    selector->posteriors_stale = true;
}

static ocba_value_block *add_block(ocba_selector *selector, ocba_series *series, int64_t number)
{
    if (series->count == series->room) {
        size_t room = 2 * series->room + 1;
        ocba_value_block *blocks = realloc(series->blocks, room * sizeof *blocks);
        if (!blocks)
            return NULL;
        series->blocks = blocks;
        series->room = room;
    }
    ocba_block_output *outputs = malloc(selector->asked.output_count * sizeof *outputs);
    if (!outputs)
        return NULL;
    for (size_t output = 0; output < selector->asked.output_count; output++)
        for (int slot = 0; slot < OCBA_BLOCK_SLOTS; slot++)
            outputs[output].values[slot] = NAN;
    size_t at = ocba_block_from(series, number);
    ocba_value_block *block = &series->blocks[at];
    memmove(block + 1, block, (series->count++ - at) * sizeof *block);
    *block = (ocba_value_block){number, outputs};
    selector->paired->blocks++;
    return block;
}

ocba_status ocba_paired_can_record(const ocba_selector *selector, ocba_observation observation)
{
    if (observation.replication < 0)
        return OCBA_INVALID;
    const ocba_value_block *block =
        block_of(&selector->paired->series[observation.design], observation.replication);
    if (holds(selector, block, observation.replication % OCBA_BLOCK_SLOTS))
        return OCBA_INVALID;
    return block || ocba_paired_room(selector) > 0 ? OCBA_OK : OCBA_FULL;
}

ocba_status ocba_paired_record(ocba_selector *selector, ocba_observation observation)
{
    ocba_series *series = &selector->paired->series[observation.design];
    ocba_value_block *block = block_of(series, observation.replication);
    if (!block)
        block = add_block(selector, series, observation.replication / OCBA_BLOCK_SLOTS);
    if (!block)
        return OCBA_NO_MEMORY;
    for (size_t output = 0; output < selector->asked.output_count; output++)
        block->outputs[output].values[observation.replication % OCBA_BLOCK_SLOTS] =
            observation.values[output];
    count_change(selector, observation.design, observation.replication, 1);
    return OCBA_OK;
}

ocba_status ocba_remove_replication(ocba_selector *selector, size_t design, int64_t replication)
{
    if (!ocba_get_replication(selector, design, replication, NULL))
        return OCBA_INVALID;
    ocba_series *series = &selector->paired->series[design];
    ocba_value_block *block = block_of(series, replication);
    for (size_t output = 0; output < selector->asked.output_count; output++)
        block->outputs[output].values[replication % OCBA_BLOCK_SLOTS] = NAN;
    bool is_empty = true;
    for (int slot = 0; slot < OCBA_BLOCK_SLOTS; slot++)
        is_empty = is_empty && !holds(selector, block, slot);
    if (is_empty) {
        free(block->outputs);
        series->count--;
        memmove(block, block + 1, (size_t)(series->blocks + series->count - block) * sizeof *block);
        selector->paired->blocks--;
    }
    count_change(selector, design, replication, -1);
    return OCBA_OK;
}

/* ---- The model ---- */

/* Sums the output again from the block before the first change, whose checkpoint still holds. */
static ocba_sums sum_again(ocba_series *series, size_t output)
{
    size_t first = ocba_block_from(series, series->first_changed);
    ocba_sums sums = {0};
    if (first > 0)
        sums = series->blocks[--first].outputs[output].before;
    for (size_t at = first; at < series->count; at++) {
        ocba_block_output *block = &series->blocks[at].outputs[output];
        block->before = sums;
        for (int slot = 0; slot < OCBA_BLOCK_SLOTS; slot++)
            if (!isnan(block->values[slot]))
                ocba_sums_add(&sums, block->values[slot]);
    }
    return sums;
}

static void refresh(ocba_selector *selector)
{
    struct ocba_paired *paired = selector->paired;
    while (paired->first_changed != OCBA_NONE) {
        size_t design = paired->first_changed;
        ocba_series *series = &paired->series[design];
        paired->first_changed = series->next_changed;
        series->changed = false;
        ocba_begin_change(selector, design);
        for (size_t output = 0; output < selector->asked.output_count; output++)
            *ocba_sums_of(selector, design, output) = sum_again(series, output);
        ocba_end_change(selector, design);
        int64_t before = series->values;
        series->values = selector->designs[design].stats.n;
        series->blocks_end = series->count > 0 ? series->blocks[series->count - 1].number + 1 : 0;
        ocba_pairs_rewind(selector, design, before < series->values ? before : series->values);
    }
}

/* The count with all but its first six bits cleared. */
static int64_t rounded_count(const ocba_design *design)
{
    int shift = 0;
    while (design->stats.n >> shift >= 64)
        shift++;
    return design->stats.n >> shift << shift;
}

static void offer_as_anchor(ocba_selector *selector, size_t index)
{
    struct ocba_paired *paired = selector->paired;
    const ocba_design *design = &selector->designs[index];
    int64_t count = rounded_count(design);
    bool comes_first =
        count > paired->anchor_count || (count == paired->anchor_count && index < paired->anchor);
    if (design->availability != OCBA_CLOSED && comes_first) {
        paired->anchor = index;
        paired->anchor_count = count;
    }
}

size_t ocba_anchor(ocba_selector *selector)
{
    struct ocba_paired *paired = selector->paired;
    if (paired->anchor == OCBA_NONE) {
        paired->anchor_count = 0;
        for (size_t i = 0; i < selector->k; i++)
            offer_as_anchor(selector, i);
    }
    return paired->anchor;
}

static void design_changed(ocba_selector *selector, size_t index)
{
    struct ocba_paired *paired = selector->paired;
    const ocba_design *design = &selector->designs[index];
    bool fell_back = design->availability == OCBA_CLOSED || design->stats.n < paired->anchor_count;
    if (index == paired->anchor && fell_back)
        paired->anchor = OCBA_NONE;
    if (paired->anchor != OCBA_NONE)
        offer_as_anchor(selector, index);
    ocba_normal_model.design_changed(selector, index);
}

bool ocba_paired_reserve(ocba_selector *selector, size_t capacity, size_t top)
{
    if (!selector->paired) {
        selector->paired = malloc(sizeof *selector->paired);
        if (!selector->paired)
            return false;
        *selector->paired = (struct ocba_paired){.first_changed = OCBA_NONE, .anchor = OCBA_NONE};
    }
    struct ocba_paired *paired = selector->paired;
    if (capacity > paired->capacity) {
        ocba_series *series = realloc(paired->series, capacity * sizeof *series);
        if (!series)
            return false;
        paired->series = series;
        while (paired->capacity < capacity)
            series[paired->capacity++] = (ocba_series){.partner = OCBA_NONE};
    }
    return ocba_partners_reserve(paired, top);
}

static bool reserve(ocba_selector *selector, size_t capacity)
{
    return ocba_paired_reserve(selector, capacity, selector->asked.top);
}

static void free_values(ocba_selector *selector)
{
    struct ocba_paired *paired = selector->paired;
    if (!paired)
        return;
    ocba_partners_free(paired);
    for (ocba_series *series = paired->series; series < paired->series + paired->capacity;
         series++) {
        for (size_t at = 0; at < series->count; at++)
            free(series->blocks[at].outputs);
        free(series->blocks);
    }
    free(paired->series);
    free(paired);
    selector->paired = NULL;
}

/* It has no `assess`, since the paper's question is never asked of it. */
const ocba_model ocba_paired_model = {
    .refuses = OCBA_FEATURE_OWN_PRIORS,
    .reserve = reserve,
    .design_changed = design_changed,
    .refresh = refresh,
    .free = free_values,
};
