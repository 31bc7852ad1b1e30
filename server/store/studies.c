/* The SQL of the tables `studies` and `correlated_priors`. */
#include "store/studies.h"

#include "common/base/memory.h"
#include "store/database/sql.h"
#include "store/settings.h"

#include <pthread.h>

const char *const study_state_names[] = {"running", "paused", "draining", "finished", NULL};
const char *const finish_names[] = {"",         "budget", "pcs", "confidence", "no_open_designs",
                                    "futility", "ended",  NULL};

/* A row is these two groups of columns, then the settings. */
enum { IDENTITY_COUNT = 5, PROGRESS_COUNT = 13 };
#define IDENTITY_COLUMNS "name, uid, fingerprint, created_at, initial_designs"
#define PROGRESS_COLUMNS                                                                           \
    "state, finish_reason, ended, locked, design_count, observed, pending, failures, last_lease,"  \
    " last_observation, history_at, version, queue_seconds"

/* The settings' columns come from their table, so the statements are put together once, on first
 * use. They are never freed, since a prepared statement is known by the address of its text. */
static struct statements {
    char *find, *next, *next_pending, *insert, *update;
} built;

static char *select_where(const char *condition)
{
    struct buffer sql = {0};
    buffer_text(&sql, "SELECT id, " IDENTITY_COLUMNS ", " PROGRESS_COLUMNS);
    settings_list_columns(&sql, ALL_SETTINGS);
    buffer_printf(&sql, " FROM studies WHERE %s", condition);
    return buffer_take(&sql);
}

static void add_places(struct buffer *sql, size_t count)
{
    for (size_t i = 0; i < count; i++)
        buffer_text(sql, i ? ", ?" : "(?");
    buffer_char(sql, ')');
}

static void build_statements(void)
{
    built.find = select_where("name = ?");
    built.next = select_where("name > ? ORDER BY name LIMIT 1");
    built.next_pending = select_where("id > ? AND pending > 0 ORDER BY id LIMIT 1");

    struct buffer sql = {0};
    buffer_text(&sql, "INSERT INTO studies (" IDENTITY_COLUMNS ", " PROGRESS_COLUMNS);
    size_t count = IDENTITY_COUNT + PROGRESS_COUNT + settings_list_columns(&sql, ALL_SETTINGS);
    buffer_text(&sql, ") VALUES ");
    add_places(&sql, count);
    built.insert = buffer_take(&sql);

    buffer_text(&sql, "UPDATE studies SET (" PROGRESS_COLUMNS);
    count = PROGRESS_COUNT + settings_list_columns(&sql, CHANGEABLE_SETTINGS);
    buffer_text(&sql, ") = ");
    add_places(&sql, count);
    buffer_text(&sql, " WHERE id = ?");
    built.update = buffer_take(&sql);
}

static const struct statements *statements(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, build_statements);
    return &built;
}

static void read_identity(struct rows *rows, struct study_row *row)
{
    row->id = row_integer(rows);
    row_copy(rows, row->name, sizeof row->name);
    row_copy(rows, row->uid, sizeof row->uid);
    row_copy(rows, row->fingerprint, sizeof row->fingerprint);
    row->created_at = row_integer(rows);
    row->initial_designs = row_integer(rows);
}

static void read_progress(struct rows *rows, struct study_row *row)
{
    row->state = row_choice(rows, study_state_names);
    row->finish = row_choice(rows, finish_names);
    row->ended = row_integer(rows);
    row->locked = row_integer(rows);
    row->design_count = (size_t)row_integer(rows);
    row->observed = row_integer(rows);
    row->pending = row_integer(rows);
    row->failures = row_integer(rows);
    row->last_lease = row_integer(rows);
    row->last_observation = row_integer(rows);
    row->history_at = row_integer(rows);
    row->version = row_integer(rows);
    row->queue_seconds = row_real(rows);
}

static bool read_study(struct rows rows, struct study_row *row)
{
    if (!rows_next(&rows))
        return false;
    read_identity(&rows, row);
    read_progress(&rows, row);
    row_settings(&rows, &row->settings);
    rows_end(&rows);
    return !store_failed(rows.store);
}

bool store_find_study(struct store *store, const char *name, struct study_row *row)
{
    return read_study(sql_read(store, statements()->find, VALUES(TEXT(name))), row);
}

bool store_next_study(struct store *store, const char *after, struct study_row *row)
{
    return read_study(sql_read(store, statements()->next, VALUES(TEXT(after))), row);
}

bool store_next_pending_study(struct store *store, int64_t after, struct study_row *row)
{
    return read_study(sql_read(store, statements()->next_pending, VALUES(INT(after))), row);
}

static void bind_progress(struct bound_settings *bound, const struct study_row *row)
{
    bound_add(bound, VALUES(TEXT(study_state_names[row->state]), TEXT(finish_names[row->finish]),
                            INT(row->ended), INT(row->locked), INT(row->design_count),
                            INT(row->observed), INT(row->pending), INT(row->failures),
                            INT(row->last_lease), INT(row->last_observation), INT(row->history_at),
                            INT(row->version), REAL(row->queue_seconds)));
}

void store_insert_study(struct store *store, struct study_row *row)
{
    row->last_lease =
        sql_integer(store, "SELECT max(last_lease) FROM lease_floors WHERE name IN (?, '*')",
                    VALUES(TEXT(row->name)));
    struct bound_settings bound = {0};
    bound_add(&bound, VALUES(TEXT(row->name), TEXT(row->uid), TEXT(row->fingerprint),
                             INT(row->created_at), INT(row->initial_designs)));
    bind_progress(&bound, row);
    bound_add_settings(&bound, &row->settings, ALL_SETTINGS);
    sql_write(store, statements()->insert, bound.values);
    bound_free(&bound);
    row->id = sqlite3_last_insert_rowid(store->db);
}

void store_update_study(struct store *store, const struct study_row *row)
{
    struct bound_settings bound = {0};
    bind_progress(&bound, row);
    bound_add_settings(&bound, &row->settings, CHANGEABLE_SETTINGS);
    bound_add(&bound, VALUES(INT(row->id)));
    sql_write(store, statements()->update, bound.values);
    bound_free(&bound);
}

void store_insert_correlated(struct store *store, const struct study_row *study,
                             const struct correlated_prior *prior)
{
    size_t k = (size_t)study->initial_designs;
    sql_write(store, "INSERT INTO correlated_priors VALUES (?, ?, ?, ?, ?, ?)",
              VALUES(INT(study->id), REAL(prior->a), REAL(prior->b), TEXT(prior->kernel),
                     BLOB(prior->mean, k * sizeof(double)),
                     BLOB(prior->covariance, k * k * sizeof(double))));
}

bool store_find_correlated(struct store *store, const struct study_row *study,
                           struct correlated_prior *prior)
{
    struct rows rows = sql_read(
        store, "SELECT a, b, kernel, mean, covariance FROM correlated_priors WHERE study = ?",
        VALUES(INT(study->id)));
    if (!rows_next(&rows))
        return false;
    size_t k = (size_t)study->initial_designs;
    prior->a = row_real(&rows);
    prior->b = row_real(&rows);
    prior->kernel = copy_text(row_text(&rows));
    prior->mean = allocate(k, sizeof(double));
    prior->covariance = allocate(k * k, sizeof(double));
    row_numbers(&rows, prior->mean, k);
    row_numbers(&rows, prior->covariance, k * k);
    rows_end(&rows);
    return true;
}
