/* The SQL of the tables `observations` and `amended_replications`. */
#include "store/observations.h"

#include "store/database/batched_writes.h"

#include <math.h>

#define COLUMNS                                                                                    \
    "o.id, o.design, o.value, o.n, o.variance, o.lease, o.replication, o.observed_at,"             \
    " o.first_value, o.void, o.duration, o.outputs, o.first_outputs"

void observation_set_values(struct observation_row *row, const struct settings *settings,
                            const double *values, const double *variances)
{
    size_t main_output = question_main_output(settings);
    row->value = values[main_output];
    row->variance = variances ? variances[main_output] : NAN;
    row->output_count = settings->outputs.count > 1 ? settings->outputs.count : 0;
    for (size_t i = 0; i < row->output_count; i++) {
        row->values[i] = values[i];
        row->variances[i] = variances ? variances[i] : NAN;
    }
}

/* NULL if there are none. */
static struct value numbers_column(const double *numbers, size_t count)
{
    return count ? (struct value)BLOB(numbers, count * sizeof *numbers)
                 : (struct value){SQLITE_NULL};
}

/* The column `outputs`, which lasts as long as `room`: the values, then a summary's variances. */
static struct value outputs_column(const struct observation_row *row,
                                   double room[2 * OCBA_MAX_OUTPUTS])
{
    size_t count = row->output_count;
    if (row->n == 1)
        return numbers_column(row->values, count);
    memcpy(room, row->values, count * sizeof *room);
    memcpy(room + count, row->variances, count * sizeof *room);
    return numbers_column(room, 2 * count);
}

static void read_outputs(struct rows *rows, struct observation_row *row)
{
    double numbers[2 * OCBA_MAX_OUTPUTS];
    bool is_summary = row->n > 1;
    size_t stored =
        row_numbers(rows, numbers, is_summary ? 2 * OCBA_MAX_OUTPUTS : OCBA_MAX_OUTPUTS);
    row->output_count = is_summary ? stored / 2 : stored;
    for (size_t i = 0; i < row->output_count; i++) {
        row->values[i] = numbers[i];
        row->variances[i] = is_summary ? numbers[row->output_count + i] : NAN;
        row->first_values[i] = NAN;
    }
}

/* The busiest case, which is quicker without the columns that it leaves empty. */
static void insert_result_of_lease(struct store *store, int64_t study,
                                   const struct observation_row *row)
{
    static const struct bulk insert =
        BULK("INSERT OR FAIL INTO observations (study, id, design, value, n, lease, replication,"
             " observed_at, duration, worker) VALUES ",
             "(?, ?, ?, ?, 1, ?, ?, ?, ?, ?)");
    BATCH_ADD(store, NEW_RESULTS, &insert, INT(study), INT(row->id), INT(row->design),
              REAL(row->value), INT(row->lease), INT(row->replication), INT(row->observed_at),
              REAL(row->duration > 0 ? row->duration : NAN), TEXT(row->worker));
}

void store_insert_observation(struct store *store, int64_t study, const struct observation_row *row)
{
    if (row->lease && !row->output_count) {
        insert_result_of_lease(store, study, row);
        return;
    }
    static const struct bulk insert =
        BULK("INSERT OR FAIL INTO observations (study, id, design, value, n, variance, lease,"
             " replication, key, subject, observed_at, duration, worker, outputs) VALUES ",
             "(?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)");
    double room[2 * OCBA_MAX_OUTPUTS];
    BATCH_ADD(store, NEW_OBSERVATIONS, &insert, INT(study), INT(row->id), INT(row->design),
              REAL(row->value), INT(row->n), REAL(row->variance), ID(row->lease),
              ID(row->replication), TEXT(row->key), TEXT(row->subject), INT(row->observed_at),
              REAL(row->duration > 0 ? row->duration : NAN), TEXT(row->worker),
              outputs_column(row, room));
}

void store_amend_observation(struct store *store, int64_t study, const struct observation_row *row)
{
    double room[2 * OCBA_MAX_OUTPUTS];
    bool is_corrected = !isnan(row->first_value);
    sql_write(store,
              "UPDATE observations SET value = ?, variance = ?, outputs = ?, first_value = ?,"
              " first_outputs = ?, void = ? WHERE study = ? AND id = ?",
              VALUES(REAL(row->value), REAL(row->variance), outputs_column(row, room),
                     REAL(row->first_value),
                     numbers_column(row->first_values, is_corrected ? row->output_count : 0),
                     INT(row->is_void), INT(study), INT(row->id)));
}

static void read_observation(struct rows *rows, struct observation_row *row)
{
    row->id = row_integer(rows);
    row->design = (size_t)row_integer(rows);
    row->value = row_real(rows);
    row->n = row_integer(rows);
    row->variance = row_real(rows);
    row->lease = row_integer(rows);
    row->replication = row_integer(rows);
    row->observed_at = row_integer(rows);
    row->first_value = row_real(rows);
    row->is_void = row_integer(rows);
    row->duration = row_real(rows);
    read_outputs(rows, row);
    row_numbers(rows, row->first_values, row->output_count);
    row->key = row->subject = row->worker = row->params = NULL;
}

static bool find(struct store *store, const char *sql, const struct value *values,
                 struct observation_row *row)
{
    struct rows rows = sql_read(store, sql, values);
    if (!rows_next(&rows))
        return false;
    read_observation(&rows, row);
    rows_end(&rows);
    return true;
}

bool store_find_observation(struct store *store, int64_t study, int64_t id,
                            struct observation_row *row)
{
    return find(store, "SELECT " COLUMNS " FROM observations o WHERE study = ? AND id = ?",
                VALUES(INT(study), INT(id)), row);
}

bool store_find_by_lease(struct store *store, int64_t study, int64_t lease,
                         struct observation_row *row)
{
    return find(store, "SELECT " COLUMNS " FROM observations o WHERE study = ? AND lease = ?",
                VALUES(INT(study), INT(lease)), row);
}

bool store_find_by_key(struct store *store, int64_t study, const char *key,
                       struct observation_row *row)
{
    return find(store, "SELECT " COLUMNS " FROM observations o WHERE study = ? AND key = ?",
                VALUES(INT(study), TEXT(key)), row);
}

void store_note_amended_replication(struct store *store, int64_t study,
                                    const struct observation_row *row)
{
    sql_write(store, "INSERT OR IGNORE INTO amended_replications VALUES (?, ?, ?, ?)",
              VALUES(INT(study), INT(row->design), INT(row->replication), INT(row->id)));
}

bool store_has_amended_replications(struct store *store, int64_t study)
{
    return sql_integer(store, "SELECT 1 FROM amended_replications WHERE study = ?",
                       VALUES(INT(study)));
}

bool store_next_amended_replication(struct store *store, int64_t study, struct observation_row *row)
{
    return find(store,
                "SELECT " COLUMNS " FROM observations o WHERE study = ?1 AND id ="
                " (SELECT min(observation) FROM amended_replications"
                " WHERE study = ?1 AND design = ?2 AND replication = ?3 AND observation > ?4)",
                VALUES(INT(study), INT(row->design), INT(row->replication), INT(row->id)), row);
}

void store_each_observation(struct store *store, int64_t study, size_t design, int64_t after,
                            observation_visitor *visit, void *context)
{
    struct rows rows = sql_read(
        store,
        "SELECT " COLUMNS ", o.key, o.subject, o.worker, t.params, d.name FROM observations o"
        " CROSS JOIN designs d ON d.study = o.study AND d.id = o.design"
        " LEFT JOIN design_texts t ON t.study = o.study AND t.design = o.design"
        " WHERE o.study = ?1 AND o.id > ?2 AND (?3 < 0 OR o.design = ?3) ORDER BY o.id",
        VALUES(INT(study), INT(after), INT(design)));
    while (rows_next(&rows)) {
        struct observation_row row;
        read_observation(&rows, &row);
        row.key = row_text(&rows);
        row.subject = row_text(&rows);
        row.worker = row_text(&rows);
        row.params = row_text(&rows);
        if (!visit(context, &row, row_text(&rows)))
            rows_end(&rows);
    }
}

static void visit_values(struct store *store, int64_t study, size_t design, int64_t after,
                         int64_t last, void (*visit)(void *context, struct observation_row *row),
                         void *context)
{
    struct rows rows =
        sql_read(store,
                 "SELECT id, design, replication, value, n, variance, outputs FROM observations"
                 " WHERE study = ?1 AND id > ?2 AND id <= ?4"
                 " AND (?3 < 0 OR design = ?3) AND NOT void ORDER BY id",
                 VALUES(INT(study), INT(after), INT(design), INT(last)));
    struct observation_row row = {0};
    while (rows_next(&rows)) {
        row.id = row_integer(&rows);
        row.design = (size_t)row_integer(&rows);
        row.replication = row_integer(&rows);
        row.value = row_real(&rows);
        row.n = row_integer(&rows);
        row.variance = row_real(&rows);
        read_outputs(&rows, &row);
        visit(context, &row);
    }
}

/* In short statements, for the sake of store_end_read. */
void store_each_value(struct store *store, int64_t study, size_t design, int64_t after,
                      int64_t last, void (*visit)(void *context, struct observation_row *row),
                      void *context)
{
    enum { ROWS_A_STATEMENT = 50000 };
    for (; after < last; after += ROWS_A_STATEMENT) {
        int64_t end = last - after > ROWS_A_STATEMENT ? after + ROWS_A_STATEMENT : last;
        visit_values(store, study, design, after, end, visit, context);
    }
}

size_t store_early_values(struct store *store, int64_t study, int64_t last_id,
                          int64_t last_replication, struct early_value *values)
{
    struct rows rows =
        sql_read(store,
                 "SELECT design, replication, value FROM observations WHERE study = ?"
                 " AND id BETWEEN 1 AND ? AND replication BETWEEN 1 AND ? AND n = 1 AND NOT void",
                 VALUES(INT(study), INT(last_id), INT(last_replication)));
    size_t count = 0;
    for (; rows_next(&rows); count++) {
        values[count].design = (size_t)row_integer(&rows);
        values[count].replication = row_integer(&rows);
        values[count].value = row_real(&rows);
    }
    return count;
}
