#include "study/values/paired.h"

#include "common/base/memory.h"

#include <math.h>
#include <stdlib.h>

/* The library takes room for this many consecutive replications of a design at a time. */
enum { BLOCK = 16 };

static void record(struct study *study, const struct observation_row *row)
{
    /* The library takes each result for pending work come back. The leases say what is pending. */
    int64_t pending = ocba_get_pending(study->selector, row->design);
    ocba_status status =
        ocba_record(study->selector,
                    (ocba_observation){row->design, observation_values(row), row->replication});
    if (status == OCBA_NO_MEMORY)
        must(NULL);
    if (status != OCBA_OK)
        store_fail(study->store, "a paired value is out of range, repeated or past the limit");
    if (pending)
        ocba_set_pending(study->selector, row->design, pending);
}

static void load_value(void *context, struct observation_row *row)
{
    struct study *study = context;
    if (observation_output_count(row) == study->row.settings.outputs.count)
        record(study, row);
    else
        store_fail(study->store, "a stored observation lacks the study's outputs");
}

void paired_load(struct study *study, int64_t after)
{
    store_each_value(study->store, study->row.id, OCBA_NONE, after, study->row.last_observation,
                     load_value, study);
}

void paired_add(struct study *study, const struct observation_row *row)
{
    record(study, row);
    study->row.observed++;
    study_touch_design(study, row->design);
}

void paired_remove(struct study *study, const struct observation_row *row)
{
    if (ocba_remove_replication(study->selector, row->design, row->replication) != OCBA_OK)
        store_fail(study->store, "a stored observation is not among the paired values");
    study->row.observed--;
    study_touch_design(study, row->design);
}

bool paired_find(const struct study *study, const struct observation_row *result,
                 struct observation_row *held)
{
    double values[OCBA_MAX_OUTPUTS];
    if (!ocba_get_replication(study->selector, result->design, result->replication, values))
        return false;
    *held = (struct observation_row){
        .design = result->design, .n = 1, .replication = result->replication, .first_value = NAN};
    observation_set_values(held, &study->row.settings, values, NULL);
    return true;
}

void paired_skip_held(struct study *study, size_t design)
{
    int64_t *issued = &study->designs[design].issued;
    while (ocba_get_replication(study->selector, design, *issued + 1, NULL))
        ++*issued;
}

/* Each pending result takes its own room. A design's are consecutive, or nearly, so they leave at
 * most one block part empty. */
bool paired_is_full(const struct study *study)
{
    int64_t results = study->row.pending + 1, designs = (int64_t)study->row.design_count;
    int64_t part_empty = results < designs ? results : designs;
    return ocba_paired_room(study->selector) < results + BLOCK * part_empty;
}

void paired_demand_add(struct paired_demand *demand, size_t design, int64_t replication)
{
    demand->blocks =
        grow(demand->blocks, &demand->capacity, demand->count + 1, sizeof *demand->blocks);
    demand->blocks[demand->count++] =
        (struct paired_block){design, replication - replication % BLOCK};
}

void paired_demand_add_result(struct paired_demand *demand, struct study *study,
                              const struct observation_row *result)
{
    const struct lease *pending =
        result->lease ? lease_set_find(&study->leases, result->lease) : NULL;
    struct lease_row abandoned;
    if (!result->lease)
        paired_demand_add(demand, result->design, result->replication);
    else if (pending)
        paired_demand_add(demand, pending->row.design, pending->row.replication);
    else if (store_find_lease(study->store, study->row.id, result->lease, &abandoned))
        paired_demand_add(demand, abandoned.design, abandoned.replication);
}

static int compare_blocks(const void *first, const void *second)
{
    const struct paired_block *a = first, *b = second;
    if (a->design != b->design)
        return a->design < b->design ? -1 : 1;
    return (a->first_replication > b->first_replication) -
           (a->first_replication < b->first_replication);
}

static bool is_taken(const struct study *study, struct paired_block block)
{
    for (int64_t i = 0; i < BLOCK; i++)
        if (ocba_get_replication(study->selector, block.design, block.first_replication + i, NULL))
            return true;
    return false;
}

static int64_t count_new_blocks(struct paired_demand *demand, const struct study *study)
{
    int64_t count = 0;
    qsort(demand->blocks, demand->count, sizeof *demand->blocks, compare_blocks);
    for (size_t i = 0; i < demand->count; i++) {
        bool is_repeat = i > 0 && compare_blocks(&demand->blocks[i - 1], &demand->blocks[i]) == 0;
        if (!is_repeat && !is_taken(study, demand->blocks[i]))
            count++;
    }
    return count;
}

bool paired_demand_fits(struct paired_demand *demand, const struct study *study)
{
    int64_t free_blocks = ocba_paired_room(study->selector) / BLOCK;
    bool fits =
        (int64_t)demand->count <= free_blocks || count_new_blocks(demand, study) <= free_blocks;
    free(demand->blocks);
    *demand = (struct paired_demand){0};
    return fits;
}
