/* The writer's steps of an import: what becomes of each row, and storing them. */
#include "study/import/import.h"

#include "common/base/memory.h"
#include "store/imports.h"
#include "study/import/overlap.h"
#include "study/lifecycle.h"
#include "study/trial/progress.h"
#include "study/trial/trial.h"
#include "study/values/paired.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define refuse_row(import, why, row, ...)                                                          \
    import_refuse(import, why, (row)->line, (row)->column, __VA_ARGS__)

/* With separate seeds, a replication's number matters only if it is this study's own, as an
 * export's is. Then it is kept, so that the same seed is not handed out again. */
static void fill_observation(const struct import *import, size_t index, struct observation_row *out)
{
    const struct table *table = &import->table;
    const struct table_row *row = &table->rows[index];
    const struct settings *settings = &import->study.settings;
    bool keeps_replication =
        settings->common_seeds ||
        (table->replications_are_set && settings->kind == KIND_SIMULATION && row->n == 1);
    *out = (struct observation_row){
        .design = row->design == TABLE_NO_DESIGN ? OCBA_NONE : import->designs[row->design],
        .n = row->n,
        .replication = keeps_replication ? row->replication : 0,
        .first_value = NAN,
        .key = row->key};
    observation_set_values(out, settings, table_values(table, index),
                           row->n > 1 ? table_variances(table, index) : NULL);
}

/* ---- Rows that the study may have already ---- */

/* An export gives an observation without a key the key UID#ID. */
static bool find_by_key(struct study *study, const char *key, struct observation_row *stored)
{
    size_t length = strlen(study->row.uid);
    if (store_find_by_key(study->store, study->row.id, key, stored))
        return true;
    if (strncmp(key, study->row.uid, length) != 0 || key[length] != '#')
        return false;
    char *end;
    int64_t id = strtoll(key + length + 1, &end, 10);
    return !*end && store_find_observation(study->store, study->row.id, id, stored);
}

static bool plan_known_key(struct import *import, const struct study *study, size_t index,
                           const struct observation_row *stored)
{
    const struct table_row *row = &import->table.rows[index];
    struct observation_row given;
    fill_observation(import, index, &given);
    if (given.design == OCBA_NONE)
        given.design = stored->design;
    import->fates[index] = ROW_DUPLICATE;
    return study_compare(&given, stored) == DUPLICATE ||
           refuse_row(
               import, VALUE_CONFLICT, row,
               "the key \"%s\" already has the value %.17g%s for the design \"%s\"; to change "
               "it, post a correction of observation %lld",
               EXCERPT(row->key), stored->value, stored->output_count ? " and others" : "",
               EXCERPT(study->designs[stored->design].name), (long long)stored->id);
}

/* Whether the design had these values for this replication, before a correction or a voiding. */
static bool was_amended(const struct study *study, const struct observation_row *given)
{
    struct observation_row amended = {.design = given->design, .replication = given->replication};
    while (store_next_amended_replication(study->store, study->row.id, &amended))
        if (observation_had_values(&amended, observation_values(given)))
            return true;
    return false;
}

static bool plan_replication(struct import *import, const struct study *study, size_t index,
                             bool has_amendments)
{
    const struct table_row *row = &import->table.rows[index];
    struct observation_row given, held;
    fill_observation(import, index, &given);
    /* Importing a file again must not undo a correction or a voiding. */
    if (has_amendments && was_amended(study, &given)) {
        import->fates[index] = ROW_DUPLICATE;
        return true;
    }
    bool is_held = paired_find(study, &given, &held);
    import->fates[index] = is_held ? ROW_DUPLICATE : ROW_IDENTIFIED;
    return !is_held || study_compare(&given, &held) == DUPLICATE ||
           refuse_row(
               import, VALUE_CONFLICT, row,
               "the design \"%s\" already has replication %u, with the value %.15g%s; if the "
               "file holds further replications, number them from the next free one with the "
               "option first_replication",
               EXCERPT(study->designs[given.design].name), row->replication, held.value,
               held.output_count ? " and others" : "");
}

/* ---- Rows of a trial ---- */

static bool plan_outcome(struct import *import, struct study *study, size_t index,
                         const struct subject_row *subject)
{
    const struct table_row *row = &import->table.rows[index];
    if (row->design != TABLE_NO_DESIGN && import->designs[row->design] != subject->design)
        return refuse_row(import, VALUE_CONFLICT, row,
                          "subject \"%s\" was assigned \"%s\", not \"%s\"; correct the file",
                          EXCERPT(row->subject), EXCERPT(subject->design_name),
                          EXCERPT(import->table.designs[row->design]));
    if (row->n != 1)
        return refuse_row(import, INVALID, row, "a subject's outcome cannot be a summary");
    /* Importing a file again must not undo a correction or a voiding. */
    bool repeated = trial_were_sent(study, subject, table_values(&import->table, index));
    import->fates[index] = repeated ? ROW_DUPLICATE : ROW_OUTCOME;
    return repeated || subject->state != SUBJECT_OBSERVED ||
           refuse_row(import, VALUE_CONFLICT, row,
                      "subject \"%s\" already has the outcome %.15g; to change it, post a "
                      "correction of observation %lld",
                      EXCERPT(row->subject), subject->value, (long long)subject->observation);
}

/* A subject's outcome that was taken for a value from outside would count twice. Another trial's
 * export can only be from outside, as long as this one has enrolled nobody. */
static bool check_stranger(struct import *import, const struct table_row *row, bool has_subjects)
{
    if (row->subject && (has_subjects || !import->table.exported || row->design == TABLE_NO_DESIGN))
        return refuse_row(import, INVALID, row,
                          "subject \"%s\" is not enrolled; ids are text, so check that a "
                          "spreadsheet has not turned 007 into 7. For results from outside this "
                          "trial, give the option external",
                          EXCERPT(row->subject));
    return !has_subjects || import->is_external ||
           refuse_row(
               import, INVALID, row,
               "the trial has subjects, and this row names none, so it could count a subject "
               "twice; name the column of ids with the option subject_column, or give the "
               "option external for results from outside this trial");
}

/* ---- The plan ---- */

/* What the study has, asked once and not for each row. */
struct holdings {
    bool subjects, amendments;
};

static bool plan_row(struct import *import, struct study *study, size_t index, struct holdings has)
{
    const struct table_row *row = &import->table.rows[index];
    struct observation_row stored;
    struct subject_row subject;
    if (row->key && study->row.last_observation && find_by_key(study, row->key, &stored))
        return plan_known_key(import, study, index, &stored);
    if (row->subject && store_find_subject(study->store, study->row.id, row->subject, &subject))
        return plan_outcome(import, study, index, &subject);
    if (study->row.settings.common_seeds)
        return plan_replication(import, study, index, has.amendments);
    import->fates[index] = row->key ? ROW_IDENTIFIED : ROW_LOOSE;
    return check_stranger(import, row, has.subjects);
}

static bool count_rows(struct import *import, const struct study *study)
{
    int64_t observed = study->row.observed;
    import->duplicates = import->table.repeated;
    for (size_t i = 0; i < import->table.row_count; i++) {
        const struct table_row *row = &import->table.rows[i];
        bool duplicate = import->fates[i] == ROW_DUPLICATE;
        import->duplicates += duplicate;
        import->accepted += !duplicate;
        observed += duplicate ? 0 : row->n;
        if (observed > MAX_BUDGET)
            return refuse_row(import, INVALID, row, "a study holds at most %lld values",
                              MAX_BUDGET);
    }
    return true;
}

static bool check_room_for_pairs(struct import *import, const struct study *study)
{
    if (!study->row.settings.common_seeds)
        return true;
    struct paired_demand demand = {0};
    for (size_t i = 0; i < import->table.row_count; i++) {
        const struct table_row *row = &import->table.rows[i];
        if (import->fates[i] != ROW_DUPLICATE)
            paired_demand_add(&demand, import->designs[row->design], row->replication);
    }
    return paired_demand_fits(&demand, study) ||
           import_refuse(
               import, INVALID, 0, 0,
               "a study with common_seeds holds at most %d million values, counting every "
               "output, and this file would take it past that",
               OCBA_MAX_PAIRED_VALUES / 1000000);
}

bool import_plan(struct import *import, struct study *study)
{
    const struct table *table = &import->table;
    if (import->study.id != study->row.id)
        return import_refuse(import, BUSY, 0, 0,
                             "The study was replaced while the file was read. Send it again");
    if (table->row_count > MAX_BATCH && table->rows[0].key)
        store_begin_bulk(study->store);
    import->fates = allocate(table->row_count, 1);
    import->designs = allocate(table->design_count, sizeof *import->designs);
    for (size_t i = 0; i < table->design_count; i++)
        import->designs[i] = study_find_design(study, table->designs[i]);
    struct holdings has = {store_has_subjects(study->store, study->row.id),
                           store_has_amended_replications(study->store, study->row.id)};
    for (size_t i = 0; i < table->row_count; i++)
        if (!plan_row(import, study, i, has))
            return false;
    return import_plan_loose(import, study) && count_rows(import, study) &&
           check_room_for_pairs(import, study);
}

/* ---- Storing ---- */

static void store_row(const struct import *import, struct study *study, struct actor actor,
                      size_t index)
{
    if (import->fates[index] == ROW_OUTCOME) {
        struct subject_row subject;
        if (store_find_subject(study->store, study->row.id, import->table.rows[index].subject,
                               &subject))
            trial_observe(study, actor, &subject, table_values(&import->table, index));
    } else if (import->fates[index] != ROW_DUPLICATE) {
        struct observation_row result;
        fill_observation(import, index, &result);
        result.observed_at = actor.now;
        study_accept(study, &result);
        study_audit_observation(study, actor, &result);
    }
}

struct turn {
    int64_t subject; /* its id, or 0 for a row that has none */
    size_t row;
};

static int compare_turns(const void *first, const void *second)
{
    const struct turn *a = first, *b = second;
    if (a->subject != b->subject)
        return a->subject < b->subject ? -1 : 1;
    return (a->row > b->row) - (a->row < b->row);
}

/* A look may fall in the middle of a file. It must see a fair part of it, which the first rows of a
 * sheet that is sorted by dose or by outcome are not. The caller frees the list. */
static struct turn *in_order_of_enrolment(const struct import *import, struct study *study)
{
    const struct table *table = &import->table;
    struct turn *turns = allocate(table->row_count, sizeof *turns);
    for (size_t i = 0; i < table->row_count; i++) {
        struct subject_row subject;
        bool is_outcome =
            import->fates[i] == ROW_OUTCOME &&
            store_find_subject(study->store, study->row.id, table->rows[i].subject, &subject);
        turns[i] = (struct turn){is_outcome ? subject.id : 0, i};
    }
    qsort(turns, table->row_count, sizeof *turns, compare_turns);
    return turns;
}

void import_store(const struct import *import, struct study *study, struct actor actor)
{
    assert(import->fates && import->study.id == study->row.id);
    size_t count = import->table.row_count;
    struct turn *turns =
        study->row.settings.look_count ? in_order_of_enrolment(import, study) : NULL;
    trial_begin_batch(study, import->accepted);
    for (size_t i = 0; i < count && !store_failed(study->store); i++)
        store_row(import, study, actor, turns ? turns[i].row : i);
    trial_end_batch(study, actor.now);
    free(turns);
    if (import->loose_count)
        store_insert_import(study->store, study->row.id, import->loose_count, import->digest);
    study_settle(study);
    struct audit_entry entry = audit_begin("import", NULL);
    emit_integer(&entry.detail, "accepted", (int64_t)import->accepted);
    emit_integer(&entry.detail, "duplicates", (int64_t)import->duplicates);
    emit_integer(&entry.detail, "missing", (int64_t)import->table.missing);
    study_audit(study, actor, &entry);
}
