#include "store/studies.h"

#include "common/base/memory.h"
#include "store/database/sql.h"

#include <stdlib.h>

const char *const kind_names[] = {"simulation", "trial", NULL};
const char *const goal_names[] = {"max", "min", NULL};
const char *const study_state_names[] = {"running", "paused", "draining", "finished", NULL};
const char *const finish_names[] = {"", "budget", "pcs", "confidence", "no_open_designs", NULL};
static const char *const stop_names[] = {"none", "pcs", "confidence", "proven", NULL};

#define FIXED_COLUMNS                                                                              \
    "name, uid, fingerprint, created_at, kind, goal, n0, indifference, prior_mean, prior_lambda,"  \
    "prior_a, prior_b, correlated, blinded, seed, initial_designs"
#define CHANGING_COLUMNS                                                                           \
    "budget, rule, stop, stop_level, lease_seconds, max_pending, outcome_days, paused, state,"     \
    "finish_reason, design_count, observed, pending, failures, last_lease, last_observation,"      \
    "history_at, version"
#define CHANGING_PLACES "?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?"
#define CHANGING_VALUES(row)                                                                       \
    INT((row)->settings.budget), TEXT(ocba_rule_name((row)->settings.rule)),                       \
        TEXT(stop_names[(row)->settings.stop]), REAL((row)->settings.stop_level),                  \
        REAL((row)->settings.lease_seconds), INT((row)->settings.max_pending),                     \
        REAL((row)->settings.outcome_days), INT((row)->settings.paused),                           \
        TEXT(study_state_names[(row)->state]), TEXT(finish_names[(row)->finish]),                  \
        INT((row)->design_count), INT((row)->observed), INT((row)->pending), INT((row)->failures), \
        INT((row)->last_lease), INT((row)->last_observation), INT((row)->history_at),              \
        INT((row)->version)
#define SELECT_STUDY "SELECT id, " FIXED_COLUMNS ", " CHANGING_COLUMNS " FROM studies "

static void read_fixed(struct rows *rows, struct study_row *row)
{
    row->id = row_integer(rows);
    row_copy(rows, row->name, sizeof row->name);
    row_copy(rows, row->uid, sizeof row->uid);
    row_copy(rows, row->fingerprint, sizeof row->fingerprint);
    row->created_at = row_integer(rows);
    row->kind = row_choice(rows, kind_names);
    row->goal = row_choice(rows, goal_names);
    row->n0 = row_integer(rows);
    row->indifference = row_real(rows);
    row->prior.mean = row_real(rows);
    row->prior.lambda = row_real(rows);
    row->prior.a = row_real(rows);
    row->prior.b = row_real(rows);
    row->correlated = row_integer(rows);
    row->blinded = row_integer(rows);
    row->seed = row_integer(rows);
    row->initial_designs = row_integer(rows);
}

static void read_settings(struct rows *rows, struct settings *settings)
{
    settings->budget = row_integer(rows);
    if (ocba_rule_from_name(row_text(rows), &settings->rule) != OCBA_OK)
        store_fail(rows->store, "a stored rule is not one that this version knows");
    settings->stop = row_choice(rows, stop_names);
    settings->stop_level = row_real(rows);
    settings->lease_seconds = row_real(rows);
    settings->max_pending = row_integer(rows);
    settings->outcome_days = row_real(rows);
    settings->paused = row_integer(rows);
}

static void read_progress(struct rows *rows, struct study_row *row)
{
    row->state = row_choice(rows, study_state_names);
    row->finish = row_choice(rows, finish_names);
    row->design_count = (size_t)row_integer(rows);
    row->observed = row_integer(rows);
    row->pending = row_integer(rows);
    row->failures = row_integer(rows);
    row->last_lease = row_integer(rows);
    row->last_observation = row_integer(rows);
    row->history_at = row_integer(rows);
    row->version = row_integer(rows);
}

static bool read_study(struct rows rows, struct study_row *row)
{
    if (!rows_next(&rows))
        return false;
    read_fixed(&rows, row);
    read_settings(&rows, &row->settings);
    read_progress(&rows, row);
    rows_end(&rows);
    return !store_failed(rows.store);
}

bool store_find_study(struct store *store, const char *name, struct study_row *row)
{
    return read_study(sql_read(store, SELECT_STUDY "WHERE name = ?", VALUES(TEXT(name))), row);
}

bool store_next_study(struct store *store, const char *after, struct study_row *row)
{
    return read_study(
        sql_read(store, SELECT_STUDY "WHERE name > ? ORDER BY name LIMIT 1", VALUES(TEXT(after))),
        row);
}

bool store_next_leasing_study(struct store *store, int64_t after, struct study_row *row)
{
    return read_study(sql_read(store,
                               SELECT_STUDY "WHERE id > ? AND pending > 0 AND EXISTS (SELECT 1 "
                                            "FROM leases WHERE study = studies.id AND "
                                            "leases.state = 'active') ORDER BY id LIMIT 1",
                               VALUES(INT(after))),
                      row);
}

void store_insert_study(struct store *store, struct study_row *row)
{
    row->last_lease =
        sql_integer(store, "SELECT max(last_lease) FROM lease_floors WHERE name IN (?, '*')",
                    VALUES(TEXT(row->name)));
    sql_write(store,
              "INSERT INTO studies (" FIXED_COLUMNS ", " CHANGING_COLUMNS ") VALUES "
              "(?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, " CHANGING_PLACES ")",
              VALUES(TEXT(row->name), TEXT(row->uid), TEXT(row->fingerprint), INT(row->created_at),
                     TEXT(kind_names[row->kind]), TEXT(goal_names[row->goal]), INT(row->n0),
                     REAL(row->indifference), REAL(row->prior.mean), REAL(row->prior.lambda),
                     REAL(row->prior.a), REAL(row->prior.b), INT(row->correlated),
                     INT(row->blinded), INT(row->seed), INT(row->initial_designs),
                     CHANGING_VALUES(row)));
    row->id = sqlite3_last_insert_rowid(store->db);
}

void store_update_study(struct store *store, const struct study_row *row)
{
    sql_write(store,
              "UPDATE studies SET (" CHANGING_COLUMNS ") = (" CHANGING_PLACES ") WHERE id = ?",
              VALUES(CHANGING_VALUES(row), INT(row->id)));
}

void store_delete_study(struct store *store, const struct study_row *row)
{
    static const char *const deletions[] = {
        "DELETE FROM studies WHERE id = ?", /* first: it unlocks the audit trail */
        "DELETE FROM correlated_priors WHERE study = ?",
        "DELETE FROM designs WHERE study = ?",
        "DELETE FROM design_texts WHERE study = ?",
        "DELETE FROM leases WHERE study = ?",
        "INSERT INTO purges VALUES (?)",
        "DELETE FROM failures WHERE study = ?",
        "DELETE FROM history WHERE study = ?",
        "DELETE FROM audit WHERE study = ?",
        "DELETE FROM imports WHERE study = ?",
        "DELETE FROM tokens WHERE study = ?",
        "DELETE FROM replies WHERE study = ?",
    };
    for (size_t i = 0; i < COUNT_OF(deletions); i++)
        sql_write(store, deletions[i], VALUES(INT(row->id)));
    if (row->last_lease)
        sql_write(store, "REPLACE INTO lease_floors VALUES (?, ?)",
                  VALUES(TEXT(row->name), INT(row->last_lease)));
    store_purge(store);
}

void store_purge(struct store *store)
{
    enum { ROWS_A_CALL = 5000 };
    int64_t study = sql_integer(store, "SELECT max(study) FROM purges", NULL);
    if (!study)
        return;
    int64_t last =
        sql_integer(store, "SELECT max(id) FROM observations WHERE study = ?", VALUES(INT(study)));
    sql_write(store, "DELETE FROM observations WHERE study = ? AND id > ?",
              VALUES(INT(study), INT(last - ROWS_A_CALL)));
    if (last <= ROWS_A_CALL)
        sql_write(store, "DELETE FROM purges WHERE study = ?", VALUES(INT(study)));
}

void store_insert_correlated(struct store *store, const struct study_row *study,
                             const struct correlated_row *row)
{
    size_t k = (size_t)study->initial_designs;
    sql_write(store, "INSERT INTO correlated_priors VALUES (?, ?, ?, ?, ?, ?)",
              VALUES(INT(study->id), REAL(row->a), REAL(row->b), TEXT(row->kernel),
                     BLOB(row->mean, k * sizeof(double)),
                     BLOB(row->covariance, k * k * sizeof(double))));
}

bool store_find_correlated(struct store *store, const struct study_row *study,
                           struct correlated_row *row)
{
    struct rows rows = sql_read(
        store, "SELECT a, b, kernel, mean, covariance FROM correlated_priors WHERE study = ?",
        VALUES(INT(study->id)));
    if (!rows_next(&rows))
        return false;
    size_t k = (size_t)study->initial_designs;
    row->a = row_real(&rows);
    row->b = row_real(&rows);
    row->kernel = copy_text(row_text(&rows));
    row->mean = allocate(k, sizeof(double));
    row->covariance = allocate(k * k, sizeof(double));
    row_numbers(&rows, row->mean, k);
    row_numbers(&rows, row->covariance, k * k);
    rows_end(&rows);
    return true;
}

void correlated_row_free(struct correlated_row *row)
{
    free(row->kernel);
    free(row->mean);
    free(row->covariance);
}
