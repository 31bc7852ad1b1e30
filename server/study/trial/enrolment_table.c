/* Counts a trial's subjects in groups. */
#include "study/trial/enrolment_table.h"

#include "common/base/memory.h"
#include "common/trial/strata.h"

#include <stdlib.h>

/* Adds the group if it is new. */
static struct subject_group *group_of(struct subject_groups *groups, const char *factor,
                                      const char *name)
{
    struct buffer key = {0};
    buffer_printf(&key, "%s=%s", factor ? factor : "", name ? name : "");
    size_t place = index_get(&groups->index, key.data);
    if (place == INDEX_NONE) {
        place = groups->index.count;
        groups->items = grow(groups->items, &groups->capacity, place + 1, sizeof *groups->items);
        groups->items[place] = (struct subject_group){copy_text(factor), copy_text(name)};
        index_put(&groups->index, key.data, place);
    }
    buffer_free(&key);
    return &groups->items[place];
}

static void count_in(struct subject_group *group, const struct subject_row *subject)
{
    group->by_state[subject->state]++;
    if (subject->design < MAX_TRIAL_DESIGNS)
        group->by_design[subject->design]++;
}

static bool count_subject(void *context, const struct subject_row *subject)
{
    struct enrolment_table *table = context;
    count_in(&table->total, subject);
    count_in(group_of(&table->designs, NULL, subject->design_name), subject);
    count_in(group_of(&table->sites, NULL, *subject->site ? subject->site : NULL), subject);
    json_t *levels = json_loads(subject->strata, 0, NULL), *level;
    const char *factor;
    json_object_foreach (levels, factor, level)
        count_in(group_of(&table->strata, factor, json_string_value(level)), subject);
    json_decref(levels);
    return true;
}

static void add_planned_strata(struct enrolment_table *table, const struct settings *settings)
{
    json_t *factors = strata_factors(settings), *levels;
    const char *factor;
    json_object_del(factors, SITE_FACTOR);
    json_object_foreach (factors, factor, levels)
        for (size_t i = 0; i < json_array_size(levels); i++)
            group_of(&table->strata, factor, json_string_value(json_array_get(levels, i)));
    json_decref(factors);
}

void enrolment_table_count(struct enrolment_table *table, const struct study *study)
{
    *table = (struct enrolment_table){0};
    for (size_t i = 0; i < study->row.design_count; i++)
        group_of(&table->designs, NULL, study->designs[i].name);
    add_planned_strata(table, &study->row.settings);
    store_each_subject(study->store, study->row.id, (struct subject_filter){0}, count_subject,
                       table);
}

static void free_groups(struct subject_groups *groups)
{
    for (size_t i = 0; i < groups->index.count; i++) {
        free(groups->items[i].factor);
        free(groups->items[i].name);
    }
    free(groups->items);
    index_free(&groups->index);
}

void enrolment_table_free(struct enrolment_table *table)
{
    free_groups(&table->designs);
    free_groups(&table->sites);
    free_groups(&table->strata);
}
