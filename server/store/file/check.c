/* SQLite checks the file's structure. We then check each study: that every table of it can be read,
 * that its stored sums are those of its observations, and that its audit trail is unbroken.
 * A backup may be of any format, so the queries use only columns that format 1 has. */
#include "store/file/check.h"

#include "common/base/limits.h"
#include "store/audit.h"
#include "store/whole_study/tables.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

/* Of a mean, relative to the largest value. Rounding stays far below it. */
#define MEAN_TOLERANCE 1e-7

struct checked_study {
    struct store *store;
    struct check *check;
    int64_t id, observed;
    char name[MAX_STUDY_NAME + 1];
};

/* Starts a line about the study, for the caller to finish. */
static struct buffer *fault_in(const struct checked_study *study)
{
    buffer_printf(&study->check->faults, "study %s: ", study->name);
    return &study->check->faults;
}

static bool structure_is_sound(struct store *store, struct check *check)
{
    size_t before = check->faults.length;
    struct rows rows = sql_read(store, "PRAGMA integrity_check(10)", NULL);
    while (rows_next(&rows)) {
        const char *finding = row_text(&rows);
        if (finding && strcmp(finding, "ok") != 0)
            buffer_printf(&check->faults, "%s\n", finding);
    }
    if (store_failed(store))
        buffer_printf(&check->faults, "%s\n", store_last_error(store));
    store_forgive_corruption(store);
    return check->faults.length == before;
}

/* To name the studies that a fault in the structure touches. */
static bool tables_can_be_read(const struct checked_study *study)
{
    bool readable = true;
    char **tables = study_tables(study->store);
    for (char **table = tables; *table; table++) {
        struct rows rows =
            table_query(study->store, "SELECT * FROM", *table, "WHERE study = ?", study->id);
        while (rows_next(&rows))
            continue;
        if (store_forgive_corruption(study->store)) {
            buffer_printf(fault_in(study), "the table %s is corrupt\n", *table);
            readable = false;
        }
    }
    study_tables_free(tables);
    return readable;
}

static void check_sums(const struct checked_study *study)
{
    struct rows rows =
        sql_read(study->store,
                 "SELECT o.n, o.mean, o.largest, d.n, d.origin + d.sum / d.n FROM"
                 " (SELECT design, sum(n) n, sum(value * n) / sum(n) mean, max(abs(value)) largest"
                 "  FROM observations WHERE study = ?1 AND NOT void GROUP BY design) o"
                 " LEFT JOIN designs d ON d.study = ?1 AND d.id = o.design",
                 VALUES(INT(study->id)));
    int64_t values = 0, wrong_designs = 0;
    while (rows_next(&rows)) {
        int64_t n = row_integer(&rows);
        double mean = row_real(&rows);
        double largest = row_real(&rows);
        int64_t stored_n = row_integer(&rows);
        double stored_mean = row_real(&rows);
        if (n != stored_n || fabs(mean - stored_mean) > MEAN_TOLERANCE * largest)
            wrong_designs++;
        values += n;
    }
    int64_t in_designs = sql_integer(study->store, "SELECT sum(n) FROM designs WHERE study = ?",
                                     VALUES(INT(study->id)));
    if (store_failed(study->store))
        return;
    if (values != study->observed || values != in_designs)
        buffer_printf(fault_in(study),
                      "it counts %" PRId64 " values and its designs %" PRId64 ", but %" PRId64
                      " are stored\n",
                      study->observed, in_designs, values);
    else if (wrong_designs)
        buffer_printf(fault_in(study),
                      "the sums of %" PRId64 " of its designs do not match their "
                      "observations\n",
                      wrong_designs);
}

struct chain_walk {
    int64_t sound_entries;
    char last_hash[CHAIN_HASH_SIZE];
    bool broken;
};

static bool follow_chain(void *context, const struct chain_entry *entry)
{
    struct chain_walk *walk = context;
    bool whole = entry->at && entry->actor && entry->action && entry->subject && entry->reason &&
                 entry->detail && entry->previous && entry->hash;
    walk->broken = !whole || entry->id != walk->sound_entries + 1 ||
                   strcmp(entry->previous, walk->last_hash) != 0;
    if (!walk->broken) {
        chain_hash(entry, walk->last_hash);
        walk->broken = strcmp(entry->hash, walk->last_hash) != 0;
    }
    if (!walk->broken)
        walk->sound_entries++;
    return !walk->broken;
}

static void check_trail(const struct checked_study *study)
{
    struct chain_walk walk = {0};
    store_each_audit(study->store, study->id, 0, follow_chain, &walk);
    if (walk.broken || (!walk.sound_entries && !store_failed(study->store)))
        buffer_printf(fault_in(study), "its audit trail breaks at entry %" PRId64 "\n",
                      walk.sound_entries + 1);
}

static bool next_study(struct checked_study *study)
{
    struct rows rows = sql_read(
        study->store, "SELECT id, name, observed FROM studies WHERE id > ? ORDER BY id LIMIT 1",
        VALUES(INT(study->id)));
    if (!rows_next(&rows))
        return false;
    int64_t previous = study->id;
    study->id = row_integer(&rows);
    row_copy(&rows, study->name, sizeof study->name);
    study->observed = row_integer(&rows);
    rows_end(&rows);
    return study->id > previous; /* which only corruption can make false */
}

bool store_check(struct store *store, struct check *check)
{
    *check = (struct check){0};
    store_begin_read(store);
    bool sound = structure_is_sound(store, check);
    struct checked_study study = {store, check};
    while (next_study(&study)) {
        check->studies++;
        check->values += study.observed;
        if (!sound && !tables_can_be_read(&study))
            continue;
        check_sums(&study);
        check_trail(&study);
        if (store_forgive_corruption(store))
            buffer_printf(fault_in(&study), "%s\n", store_last_error(store));
    }
    if (!store_finish(store))
        buffer_printf(&check->faults, "not all of it could be read: %s\n", store_last_error(store));
    return !check->faults.length;
}

bool store_check_file(const char *path, struct check *check)
{
    *check = (struct check){0};
    struct store *store = store_open_to_read(path, &check->faults);
    if (!store) {
        buffer_char(&check->faults, '\n');
        return false;
    }
    bool sound = store_check(store, check);
    store_close(store);
    return sound;
}

int64_t store_count_studies_in(const char *path)
{
    struct buffer why = {0};
    struct store *store = store_open_to_read(path, &why);
    int64_t count = store ? sql_integer(store, "SELECT count(*) FROM studies", NULL) : 0;
    store_close(store);
    buffer_free(&why);
    return count;
}
