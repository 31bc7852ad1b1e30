#include "study/import/import.h"

#include "common/base/memory.h"
#include "common/base/text_index.h"
#include "store/imports.h"
#include "study/lifecycle.h"
#include "study/trial/trial.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define refuse_row(import, why, row, ...)                                                          \
    import_refuse(import, why, (row)->line, (row)->column, __VA_ARGS__)

static bool same_content(const struct table_row *a, const struct table_row *b)
{
    return a->design == b->design && a->value == b->value && a->n == b->n &&
           a->variance == b->variance &&
           !strcmp(a->subject ? a->subject : "", b->subject ? b->subject : "");
}

static bool check_repeat(struct import *import, struct text_index *seen, size_t index,
                         const char *what, const char *id)
{
    const struct table_row *rows = import->table.rows;
    size_t earlier = id ? index_put(seen, id, index) : INDEX_NONE;
    if (earlier == INDEX_NONE)
        return true;
    import->fates[index] = ROW_DUPLICATE;
    return same_content(&rows[earlier], &rows[index]) ||
           refuse_row(import, IMPORT_INVALID, &rows[index],
                      "%s \"%s\" has another value or design in line %zu; keep one row, or choose "
                      "among them with the option where",
                      what, EXCERPT(id), rows[earlier].line);
}

bool import_check(struct import *import, enum study_kind kind)
{
    struct text_index keys = {0}, subjects = {0};
    bool good = true;
    import->fates = allocate(import->table.row_count, 1);
    for (size_t i = 0; good && i < import->table.row_count; i++) {
        struct table_row *row = &import->table.rows[i];
        if (kind != KIND_TRIAL)
            row->subject = NULL;
        good = (row->subject || row->design != SIZE_MAX ||
                refuse_row(import, IMPORT_INVALID, row,
                           "only a trial has subjects; name the column of designs with the option "
                           "design_column")) &&
               check_repeat(import, &keys, i, "the key", row->key) &&
               check_repeat(import, &subjects, i, "subject", row->subject);
    }
    index_free(&keys);
    index_free(&subjects);
    return good;
}

struct observation_row import_observation(const struct import *import, const struct table_row *row)
{
    return (struct observation_row){
        .design = row->design == SIZE_MAX ? OCBA_NONE : import->designs[row->design],
        .value = row->value,
        .n = row->n,
        .variance = row->n == 1 ? NAN : row->variance,
        .first_value = NAN,
        .key = row->key};
}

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
    struct observation_row given = import_observation(import, row);
    if (given.design == OCBA_NONE)
        given.design = stored->design;
    import->fates[index] = ROW_DUPLICATE;
    return study_compare(&given, stored) == DUPLICATE ||
           refuse_row(import, IMPORT_CONFLICTS, row,
                      "the key \"%s\" already has the value %.17g for the design \"%s\"; to change "
                      "it, post a correction of observation %lld",
                      EXCERPT(row->key), stored->value,
                      EXCERPT(study->designs[stored->design].name), (long long)stored->id);
}

static bool plan_outcome(struct import *import, struct study *study, size_t index,
                         const struct subject_row *subject)
{
    const struct table_row *row = &import->table.rows[index];
    if (row->design != SIZE_MAX && import->designs[row->design] != subject->design)
        return refuse_row(import, IMPORT_CONFLICTS, row,
                          "subject \"%s\" was assigned \"%s\", not \"%s\"; correct the file",
                          EXCERPT(row->subject), EXCERPT(subject->design_name),
                          EXCERPT(import->table.designs[row->design]));
    if (row->n != 1)
        return refuse_row(import, IMPORT_INVALID, row, "a subject's outcome cannot be a summary");
    /* Importing a file again must not undo a correction or a voiding. */
    bool repeated = trial_was_sent(study, subject, row->value);
    import->fates[index] = repeated ? ROW_DUPLICATE : ROW_OUTCOME;
    return repeated || subject->state != SUBJECT_OBSERVED ||
           refuse_row(import, IMPORT_CONFLICTS, row,
                      "subject \"%s\" already has the outcome %.15g; to change it, post a "
                      "correction of observation %lld",
                      EXCERPT(row->subject), subject->value, (long long)subject->observation);
}

/* Outcomes taken for outside values would count twice once their subjects' came in. */
static bool may_be_outcome(const struct import *import, const struct study *study)
{
    return study->row.kind == KIND_TRIAL && study->row.pending && import->table.other_columns &&
           !import->table.exported && !import->subjects_waived;
}

static bool plan_row(struct import *import, struct study *study, size_t index)
{
    const struct table_row *row = &import->table.rows[index];
    struct observation_row stored;
    struct subject_row subject;
    if (row->key && study->row.last_observation && find_by_key(study, row->key, &stored))
        return plan_known_key(import, study, index, &stored);
    if (row->subject && store_find_subject(study->store, study->row.id, row->subject, &subject))
        return plan_outcome(import, study, index, &subject);
    /* Another trial's export is outside data here. */
    if (row->subject && (!import->table.exported || row->design == SIZE_MAX))
        return refuse_row(import, IMPORT_INVALID, row,
                          "subject \"%s\" is not enrolled; ids are text, so check that a "
                          "spreadsheet has not turned 007 into 7. For results from outside this "
                          "trial, set the option subject_column to empty text",
                          EXCERPT(row->subject));
    if (may_be_outcome(import, study))
        return refuse_row(import, IMPORT_INVALID, row,
                          "the trial awaits outcomes, and this row names no subject; name the "
                          "column of ids with the option subject_column, or set it to empty text "
                          "for results from outside this trial");
    import->fates[index] = row->key ? ROW_KEYED : ROW_LOOSE;
    return true;
}

static void find_designs(struct import *import, struct study *study)
{
    const struct table *table = &import->table;
    import->designs = allocate(table->design_count, sizeof *import->designs);
    for (size_t i = 0; i < table->design_count; i++)
        import->designs[i] = study_find_design(study, table->designs[i]);
}

static bool count_rows(struct import *import, const struct study *study)
{
    int64_t observed = study->row.observed;
    for (size_t i = 0; i < import->table.row_count; i++) {
        const struct table_row *row = &import->table.rows[i];
        bool duplicate = import->fates[i] == ROW_DUPLICATE;
        import->duplicates += duplicate;
        import->accepted += !duplicate;
        observed += duplicate ? 0 : row->n;
        if (observed > MAX_BUDGET)
            return refuse_row(import, IMPORT_INVALID, row, "a study holds at most %lld values",
                              MAX_BUDGET);
    }
    return true;
}

bool import_plan(struct import *import, struct study *study)
{
    find_designs(import, study);
    for (size_t i = 0; i < import->table.row_count; i++)
        if (import->fates[i] == ROW_UNDECIDED && !plan_row(import, study, i))
            return false;
    return import_plan_loose(import, study) && count_rows(import, study);
}

void import_finish(const struct import *import, struct study *study)
{
    if (import->loose_count)
        store_insert_import(study->store, study->row.id, import->loose_count, import->digest);
    study_settle(study);
}

void import_free(struct import *import)
{
    table_free(&import->table);
    free(import->fates);
    free(import->designs);
}
